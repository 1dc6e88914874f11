"""The options for reading a file, as the API offers them."""

from typing import TYPE_CHECKING, Literal

from hyeto.formats.readers.base_options import BaseReadOptions
from hyeto.formats.readers.layouts import LAYOUTS

if TYPE_CHECKING:
    Format = str
else:
    Format = Literal[*(layout.name for layout in LAYOUTS)]


class ReadOptions(BaseReadOptions):
    """How to read a file. An option that is left out is worked out from the file."""

    format: Format | None = None
    """The file's format. `table` is the general reader, which knows no agency's conventions."""
