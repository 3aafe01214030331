"""The sample's own store, in the data folder. Its rows are all there from the start, and each counts from its time."""

import shutil
from pathlib import Path

from models.errors import OfferdeskError
from models.hours import HOUR, Instant
from models.progress import Progress, silent
from models.settings import settings_on
from services.clock import Clock
from services.folders import data_folder
from services.sample import SAMPLE_DAY, SAMPLE_RESOURCES, sample_facts, training_start
from services.store import Store


def sample_path() -> Path:
    """In a folder of its own, which a reset removes whole."""
    return data_folder() / "sample" / "sample.db"


def open_sample_store(
    clock: Clock, progress: Progress = silent, *, reset: bool = False, resources: int = SAMPLE_RESOURCES
) -> Store:
    """Open it on a training clock, building it first if need be. That takes seconds, so use a worker."""
    if reset:
        reset_sample_store()
    # Recorded before the close, so that every as-of view and every job sees the rows that are due by then.
    built_at = settings_on(SAMPLE_DAY).windows(SAMPLE_DAY).close - 6 * HOUR
    with Store.open(sample_path(), clock=lambda: built_at, sample=True) as store:
        if not store.is_sample():
            raise _not_the_sample()
        # An import is all or nothing, so a build that was cut short has left no day.
        if SAMPLE_DAY not in store.days():
            progress(0.0, "Inventing the sample day")
            store.import_facts(sample_facts(resources), progress=progress)
    return Store.open(sample_path(), create=False, clock=clock)


def reset_sample_store() -> None:
    """Forget all that was done in training. Close the store first; the next opening builds it anew."""
    try:
        with Store.open(sample_path(), create=False) as store:
            is_sample = store.is_sample()
    except OfferdeskError:
        is_sample = True  # absent or damaged, and a reset is the cure for that
    if not is_sample:
        raise _not_the_sample()
    folder = sample_path().parent
    try:
        if folder.exists():
            shutil.rmtree(folder)
    except OSError as error:
        raise OfferdeskError(
            f"The sample in {folder} cannot be reset: {error.strerror}. Close other windows that show it."
        ) from error


def training_resumes(store: Store) -> Instant:
    """Where the training clock takes up again: never before something that the trainee has already done."""
    return max([training_start(), *(entry.recorded_at for entry in store.entries(newest=1))])


def _not_the_sample() -> OfferdeskError:
    return OfferdeskError(
        f"{sample_path()} is a real store, not the sample. Move it elsewhere; it has been left alone."
    )
