"""How a result shows itself in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from distopt.core.result import Result

ROWS_SHOWN = 10


def as_html(result: "Result") -> str:
    gap = None if result.gap is None else f"{result.gap:.2%}"
    figures = {"objective": result.objective, "bound": result.bound, "gap": gap}
    figures |= {"seconds": result.seconds, **{f"cost: {k}": v for k, v in result.costs.items()}}
    parts = [f"<b>{escape(f'{result.problem}, {result.method}: {result.status}')}</b>"]
    parts += [f"<p>{escape(line)}</p>" for line in (result.reason, *result.remedies) if line]
    parts.append(_table([list(figures), list(figures.values())]))
    for name, table in (result.plan or {}).items():
        rows = [list(row.values()) for row in table.slice(0, ROWS_SHOWN).to_pylist()]
        title = escape(f"plan[{name!r}]: {len(rows)} of {table.num_rows:,} rows")
        parts.append(f"<details><summary>{title}</summary>")
        parts.append(f"{_table([table.column_names, *rows])}</details>")
    # The classes keep dollar signs in names from being set as formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object, tag: str) -> str:
        text = f"{value:,.2f}" if isinstance(value, float) else str(value)
        return f"<{tag}>{escape(text)}</{tag}>"

    lines = ("".join(cell(v, "td" if r else "th") for v in row) for r, row in enumerate(rows))
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
