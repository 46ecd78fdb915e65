"""Results on the terminal: text, tables or JSON."""

import json
import math
import sys
from dataclasses import dataclass, field
from typing import Any

from colour_vora.cli.terminal import print_table, say
from colour_vora.utilities.tables import Parts, Table


@dataclass
class Result:
    """What a command found: as data, and as lines and tables for people."""

    as_json: bool
    data: dict[str, Any]
    parts: Parts = field(default_factory=list)
    #: Lines among the parts that JSON must not lose.
    cautions: list[str] = field(default_factory=list)

    def show(self, warnings: list[str]) -> None:
        """Print the result, then the warnings on standard error."""
        if self.as_json:
            data = _finite({**self.data, "warnings": warnings + self.cautions})
            print(json.dumps(data, indent=2, allow_nan=False))
        else:
            for part in self.parts:
                if isinstance(part, Table):
                    print_table(part)
                else:
                    say(part)
        sys.stdout.flush()
        for warning in warnings:
            say(f"warning: {warning}", error=True)


def _finite(data: Any) -> Any:
    """Return ``data`` with infinities, which JSON lacks, as the text "Infinity"."""
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return "Infinity" if isinstance(data, float) and data == math.inf else data
