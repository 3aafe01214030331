"""The screens, and how to write one.

A screen is a module or package here, listed in SCREENS, with a class named `Screen`. It is imported and built when
first shown, and refreshed only while it is on show.

    class Screen(BaseScreen):
        def __init__(self, session: Session) -> None:
            super().__init__(session)
            self.table = TableView("submissions", "No submissions on this day.", keys=("file", "line"))
            self.setLayout(column(self.table, margin=MARGIN))

        def refresh(self) -> None:
            view = self.session.view  # an OperatingDay; never None here
            self.work_out(lambda progress: submissions(view), self.table.set_table)

The parts to build with:

    console.session           the store, the operator, the day on show; actions; asking for another screen
    console.screens.base      BaseScreen
    console.widgets.table     TableView, for any models.table.Table
    console.widgets.curves    CurvePlot; console.widgets.plot has the base for other plots
    console.widgets.form      FormDialog
    console.widgets.text      label, button, allow, set_tip, tell, confirm: always plain text
    console.widgets.boxes     row, column, split
    console.widgets.cells     number, dollars, counted, duration
    console.widgets.progress  TaskBar; console.tasks has Task and Latest, which show nothing
    console.theme             set_state, theme
    console.window            menu actions, notices and the attention strip
"""

SCREENS = {
    "board": "Board",
    "approvals": "Approvals",
    "tps": "TPS",
    "offers": "Offers",
    "elections": "Elections",
    "review": "Review",
    "audit": "Audit",
    "jobs": "Jobs",
}
"""Module names and titles, in the order of the navigation list and of Ctrl+1 to Ctrl+8."""
