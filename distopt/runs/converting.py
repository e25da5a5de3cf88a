"""`distopt.convert`, and how an instance is stored for a user."""

import re
from pathlib import Path

from distopt.core.errors import InputError, require_choice
from distopt.core.files import staged
from distopt.core.types import Tables
from distopt.runs.instances import EXAMPLE, Instance, Place, as_instance, as_path
from distopt.tables.extras import with_extras
from distopt.tables.sheets import plain_name
from distopt.tables.sources import FOLDER_SUFFIXES, WORKBOOK_SUFFIXES, open_source
from distopt.tables.template import template_tabs
from distopt.tables.write import WORKBOOK_WRITERS, csv_bytes, parquet_bytes, write_workbook

FORMATS = {"csv": csv_bytes, "parquet": parquet_bytes}


def convert(
    instance: Instance | Place, out: Place, *, format: str | None = None, overwrite: bool = False
) -> Path:
    """Writes an instance as a workbook (.xlsx, .ods or .xls), or else as a folder of files.

    `format` is `csv` or `parquet`, for a folder. Given a path, it keeps the columns, settings and
    sheets that the problem does not use.
    """
    loaded, path = as_instance(instance), as_path(out)
    tables = loaded.tables
    if not isinstance(instance, Instance) and not str(instance).startswith(EXAMPLE):
        if path.exists() and path.samefile(as_path(instance)):
            raise InputError(f"out: {path} is the instance itself. Give another out=.")
        with open_source(as_path(instance)) as source:
            tables = with_extras(source, loaded._definition.instance_schema, tables)
    suffix = path.suffix.lower()
    if path.exists() and path.is_dir() == (suffix in WORKBOOK_SUFFIXES):
        kind = "a folder" if path.is_dir() else "a file"
        raise InputError(f"out: {path} is {kind} already. Give another name.")
    if suffix not in WORKBOOK_SUFFIXES:
        format = format or ("parquet" if suffix == ".parquet" else "csv")
        _write_folder(loaded, tables, path, format, overwrite)
        return path
    require_choice("out", suffix, WORKBOOK_WRITERS)
    if format:
        raise InputError(f"format: it is for a folder, and {path} is a workbook. Leave it out.")
    _require_free([path] if path.exists() else [], overwrite)
    problem = loaded._definition
    write_workbook(template_tabs(problem.instance_schema, tables, problem.guide), path)
    return path


def _write_folder(
    instance: Instance, tables: Tables, folder: Path, format: str, overwrite: bool
) -> None:
    """Other files stay, but none that would be read as a part of this instance."""
    require_choice("format", format, FORMATS)
    schema = instance._definition.instance_schema
    names = set(map(plain_name, [*tables, *(table.name for table in schema.tables)]))
    present = sorted(folder.iterdir()) if folder.exists() else []
    taken = [
        f for f in present if f.suffix.lower() in FOLDER_SUFFIXES and plain_name(f.stem) in names
    ]
    _require_free(taken, overwrite)
    contents = {
        re.sub(r"^\.|[/\0]", "_", f"{name}.{format}"): FORMATS[format](table)
        for name, table in tables.items()
    }
    if not present:
        with staged(folder) as stage:
            stage.mkdir()
            for name, content in contents.items():
                (stage / name).write_bytes(content)
        return
    for name, content in contents.items():
        with staged(folder / name) as stage:
            stage.write_bytes(content)
    for stale in (file for file in taken if file.name not in contents):
        stale.unlink()


def _require_free(taken: list[Path], overwrite: bool) -> None:
    if taken and not overwrite:
        raise InputError(f"out: {taken[0]} exists. Give another out=, or add overwrite=true.")
