"""A table of text, for a page, for Markdown and for LaTeX."""

import re
from dataclasses import dataclass

LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"}
LATEX |= {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\\": r"\textbackslash{}"}
LATEX |= {
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "³": r"\textsuperscript{3}",
}
LATEX |= {"[": "{[}", "]": "{]}", "*": "{*}"}  # after a line's end these would be its arguments


@dataclass(frozen=True)
class Grid:
    """The first `labels` columns are set to the left, and the others to the right."""

    name: str
    title: str
    note: str
    header: list[str]
    rows: list[list[str]]
    labels: int = 1

    def markdown(self) -> str:
        def line(cells: list[str]) -> str:
            escaped = (re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", _one_line(cell)) for cell in cells)
            return f"| {' | '.join(escaped)} |\n"

        rule = "|" + "---|" * self.labels + "--:|" * (len(self.header) - self.labels) + "\n"
        return "".join([line(self.header), rule, *map(line, self.rows)])

    def latex(self) -> str:
        """It needs the package booktabs."""

        def line(cells: list[str]) -> str:
            return (
                " & ".join(_one_line(cell).translate(str.maketrans(LATEX)) for cell in cells)
                + r" \\"
            )

        columns = "l" * self.labels + "r" * (len(self.header) - self.labels)
        lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", line(self.header), r"\midrule"]
        return "\n".join([*lines, *map(line, self.rows), r"\bottomrule", r"\end{tabular}", ""])


def _one_line(cell: str) -> str:
    return " ".join(cell.split())
