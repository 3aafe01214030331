import pytest

from tests.services.intake.files import CLEAN, zipped

SAID = "Too many requests"
MESSAGES = [
    f"{SAID} were made. Wait a minute, and try again.",
    f"429 {SAID}\r\n".encode("utf-16"),
    f'"{SAID}"',
    f"[Error] {SAID}",
    f"code,message\n429,{SAID}\n",
    f'{{"errors":[{{"field":"Filters","message":"{SAID}"}}]}}',
    f'{{ "statusCode": 429, "message": "{SAID}" }}',
    f'{{"error":{{"code":"x","description":"{SAID}"}}}}',
    f'{{"items":[],"errors":["{SAID}"]}}',
    f'[\n {{"field":"rowCount","message":"{SAID}"}}\n]',
    f"<!DOCTYPE html><html><head><style>p {{}}</style><script>a<b</script></head><body><h1>{SAID}</h1></body></html>",
    f'<?xml version="1.0"?>\n<!DOCTYPE html PUBLIC "x" "y"><html><title>{SAID}</title></html>',
    f"<h1>{SAID}</h1>",
    f"<Error><Code>SlowDown</Code><Message>{SAID}</Message></Error>",
    f'<?xml version="1.0"?><response><error>{SAID}</error></response>',
    f'<e:Envelope xmlns:e="e"><e:Fault><e:Reason><e:Text>{SAID}</e:Text></e:Reason></e:Fault></e:Envelope>',
]


@pytest.mark.parametrize("name", ["offers.csv", "da_hrl_lmps (1).csv", "rt_hrl_lmps.json", "offers.xml", "load.xlsx"])
@pytest.mark.parametrize("message", MESSAGES)
def test_a_saved_message_is_quoted_whatever_its_form_and_name(folder, name, message):
    fault = folder.fault({"resources": CLEAN["resources"], name: message})
    assert fault.file == name
    assert "holds a message" in fault.message
    assert SAID in fault.message


def test_a_message_in_a_zip_or_under_any_name(folder):
    assert SAID in folder.fault({"all.zip": zipped({"offers.csv": MESSAGES[0]})}).message
    assert SAID in folder.faults({"download.json": MESSAGES[5]})[-1].message


@pytest.mark.parametrize("name", ["todo.txt", "offers to check.txt"])
def test_a_memo_beside_the_tables_is_only_a_warning(folder, name):
    (warning,) = folder.read({**CLEAN, name: "Ask the owner about the start costs."}).warnings
    assert "Ask the owner" in warning.message


@pytest.mark.parametrize(
    "files",
    [
        {"resources": "resource\nError of the north unit\n"},
        {"resources": "The fleet as it was in July\n\nresource,owner\nError of the north unit,B\n"},
        {"resources.json": '{"title": "The fleet", "items": [{"resource": "Error of the north unit"}]}'},
    ],
)
def test_a_table_with_a_sentence_in_it_is_a_table(folder, files):
    assert [row.resource for row in folder.read(files).facts.resources] == ["Error of the north unit"]


def test_a_web_page_with_no_text(folder):
    assert folder.fault({"offers": "<html><script>go()</script></html>"}).message.startswith("This is a web page")
