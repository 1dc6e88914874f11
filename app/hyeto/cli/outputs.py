"""The files in which a command saves its results."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hyeto.core.errors import Refusal


def check_outputs(record: Path, outputs: list[Path]) -> None:
    """Refuse, before any work is done, a file that cannot be written. No file is changed."""
    for number, output in enumerate(outputs):
        with writing(output):
            if not output.parent.is_dir():
                raise Refusal(f"There is no folder {output.parent}.", "Make it, or save elsewhere.")
            if output.exists() and not output.is_file():
                continue  # Opening and closing a named pipe would end its reader.
            if output.exists() and output.samefile(record):
                raise Refusal(f"{output} is the record itself.", "Save under another name.")
            target = Path(os.path.realpath(output))
            if str(target) in map(os.path.realpath, outputs[:number]):
                raise Refusal(f"{output} is named for two results.", "Give each its own file.")
            is_new = not output.exists()
            output.open("ab").close()
            if is_new:
                target.unlink()


def save(output: Path, text: str) -> None:
    with writing(output):
        output.write_text(text, encoding="utf-8")


@contextmanager
def writing(output: Path) -> Iterator[None]:
    """Turn a failure to write the file into a refusal."""
    try:
        yield
    except BrokenPipeError:
        pass  # The reader has had all that it wanted.
    except OSError as error:
        raise Refusal(
            f"{output} cannot be written ({error.strerror}).",
            "Check its name, its permissions and the free space, or save elsewhere.",
        ) from None
