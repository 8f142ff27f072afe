"""The rows of a table as users: one pair a row, or one node a row."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from solvers import limits
from solvers.errors import ScenarioError
from solvers.formats.nodes import Node, pair_nodes
from solvers.formats.parts import SIZE_LIMITS, Frame, Part, User, listed
from solvers.formats.quantities import DEGREES
from solvers.formats.settings import read_setting_columns, read_setting_rows
from solvers.formats.sheet import MOST_TABLE_ROWS, Row, as_text, is_number
from solvers.formats.table import Column, Table, is_blank, role_above
from solvers.formats.vocabulary import COORDINATES, fold, label, role_in, split_end
from solvers.scenario import CARRIER_HZ, COORDINATE_M, ROLE_LABELS, PrimaryUser, SecondaryUser
from solvers.validation import Model, Range, quote

_MODELS: dict[str, type[Model]] = {"primary": PrimaryUser, "secondary": SecondaryUser}
# For each role and key, the kinds of column that can give it, the fitting one first.
_SOURCES = {
    "primary": {"band": ["band"], "power_dbw": ["power", "budget"], "min_sinr_db": ["threshold"]},
    "secondary": {
        "budget_dbw": ["budget", "power"],
        "min_sinr_db": ["threshold"],
        "weight": ["weight"],
    },
}
_RANGES = {"lon": Range(-180, 360, "degrees"), "lat": Range(-90, 90, "degrees")}
_TOTALS = ("total", "totals", "grandtotal", "sum", "mean", "average", "count", "summe", "gesamt")
_NO_THRESHOLD = ("none", "null", "no", "off", "-inf", "−inf")


def read_users(table: Table, file_stem: str, part: Part) -> None:
    """Add the table's users and settings to `part`."""
    if len(table.sheet.head) > MOST_TABLE_ROWS:
        raise ScenarioError(
            f"the table has more than {MOST_TABLE_ROWS} rows; the limit is {SIZE_LIMITS}"
        )
    part.settings |= read_setting_rows(table.sheet, table.above, table.context)
    _Reader(table, file_stem).read(part)


class _Reader:
    def __init__(self, table: Table, file_stem: str) -> None:
        self.table, self.context, self.file_stem = table, table.context, file_stem
        self.used: set[Column] = set()
        self.axes = self._axes()
        self.names = table.of_kind("name", "pair")
        self.roles = self._labelled(0, table.of_kind("label"))
        self.sections: dict[int, str] = {}  # by row number, from titles such as "Primary users"
        self.rows = self._data_rows()

    def read(self, part: Part) -> None:
        table = self.table
        self._check_widths()
        role_of = self._role_source()
        if None in self.axes:
            users = pair_nodes(self._nodes(role_of))
        else:
            users = [(role_of[row.number], self._pair(row, role_of)) for row in self.rows]
        for role, user in users:
            part.add(role, user)
        part.settings |= read_setting_columns(table, self.rows, self.used)
        used = {column.index for column in self.used}
        unused = {i for row in self.rows for i, cell in enumerate(row.cells) if cell != ""} - used
        if unused:
            titles = Row(0, list(table.titles))
            names = (
                quote(titles[i]) if titles[i] else table.sheet.column(i) for i in sorted(unused)
            )
            self.context.summary.ignored.append(f"Columns: {listed(names, 12)}.")
        where = f" of sheet {quote(table.sheet.name)}" if table.sheet.name else ""
        columns = listed((quote(c.title) for c in sorted(self.used, key=lambda c: c.index)), 14)
        layout = "node" if None in self.axes else "pair"
        self.context.summary.read.append(f"One {layout} a row{where}, from {columns}.")

    def _axes(self) -> dict[str | None, list[Column]]:
        """The two coordinate columns of each end; the end is None with one node a row."""
        table, lacking = self.table, []
        for ends in (("tx", "rx"), (None,)):
            for kinds in (("x", "y"), ("lon", "lat")):
                found = {(end, kind): table.column(kind, end) for end in ends for kind in kinds}
                missing = ["_".join(filter(None, key)) for key in found if not found[key]]
                if not missing:
                    axes = _share_unit([column for column in found.values() if column], table)
                    self.used.update(axes)
                    return {end: axes[2 * at : 2 * at + 2] for at, end in enumerate(ends)}
                if len(missing) < len(found):
                    lacking.append(missing)
        if table.of_kind(*COORDINATES):
            raise ScenarioError(
                f"{table.sheet.place(table.header_row)}: the header has no column for "
                + " or ".join(min(lacking, key=len))
            )
        return {}

    def _labelled(self, aspect: int, columns: list[Column]) -> Column | None:
        """The column that names roles (aspect 0) or ends (1): "type" may be either, or neither."""

        def hits(column: Column) -> int:
            return sum(bool(label(row[column.index])[aspect]) for row in self.table.rows)

        best = max(columns, key=hits, default=None)
        if best and hits(best):
            return best
        # A column called "role" whose values are unknown deserves a message, not silence.
        stated = [c for c in columns if aspect == 0 and c.header.rank == 0]
        filled = [c for c in stated if any(row[c.index] != "" for row in self.table.rows)]
        return next((c for c in filled if c is not self._labelled(1, [c])), None)

    def _data_rows(self) -> list[Row]:
        rows, skipped, section = [], [], None
        axes = [column for columns in self.axes.values() for column in columns]
        names = {column.index for column in self.names}
        for row in self.table.rows:
            first = as_text(row.filled[0])
            has_role = bool(self.roles and label(row[self.roles.index])[0])
            if len(row.filled) == 1 and not self.roles and not re.search(r"\d", first) and axes:
                section = role_in(first) or section
            is_comment = first.startswith(("#", "//", "%")) and row[0] != "" and 0 not in names
            is_total = fold(first) in _TOTALS and not has_role
            has_place = any(re.search(r"\d", as_text(row[c.index])) for c in axes)
            is_note = len(row.filled) == 1 and not is_number(first) and not label(first)[0]
            is_title = len(row.filled) == 1 and role_in(first) and len(fold(first)) > 4
            if is_comment or is_total or (axes and (is_note or is_title) and not self._split(row)):
                skipped.append(row)
            elif has_place or has_role or not self.roles:
                rows.append(row)
                self.sections |= {row.number: section} if section else {}
            elif any(map(is_number, row.filled)) or self._split(row):
                rows.append(row)
            else:
                skipped.append(row)
        self.table.sheet.note_skipped(skipped, self.context)
        return rows

    def _split(self, row: Row) -> bool:
        """Whether a lone cell is a whole row that was written with another separator."""
        return len(re.findall(r"[,;\t| ]-?\d", as_text(row.filled[0]))) > 3

    def _check_widths(self) -> None:
        """A separator too many or too few moves every later value to the wrong column."""
        sheet, width = self.table.sheet, len(self.table.titles)
        if sheet.separator is None:
            return
        widths = {len(row.cells) for row in self.rows}
        spare = {column.index for column in self.table.of_kind("band", "carrier")}
        for row in self.rows:
            count = len(row.cells)
            ragged = len(widths) > 1 and sheet.separator == ","
            too_many = count > width and (ragged or any(c != "" for c in row.cells[width:]))
            too_few = sheet.separator == " " and not set(range(count, width)) <= spare
            if too_many or too_few or (count == 1 and self._split(row)):
                hint = "; a decimal comma needs quotes" * (too_many and sheet.separator == ",")
                raise ScenarioError(
                    f"{sheet.place(row)}: has {count} cells, but the header has {width}{hint}"
                )

    def _role_source(self) -> dict[int, str]:
        """Each row's role, by row number."""
        table, rows = self.table, self.rows
        if self.roles:
            self.used.add(self.roles)
            return {row.number: self._word(row, self.roles, 0, "PU or SU") for row in rows}
        if self.sections and (above := role_above(table) or self.sections.get(rows[0].number)):
            return {row.number: self.sections.get(row.number, above) for row in rows}
        for column in [] if self.context.options.role else self.names:
            named = {row.number: role_in(as_text(row[column.index])) for row in rows}
            named = {row.number: named[row.number] or label(row[column.index])[0] for row in rows}
            if all(named.values()):
                self.context.summary.assumed.append(f"Roles go by {quote(column.title)}.")
                return {number: role for number, role in named.items() if role}
        stated = role_above(table)
        role = self.context.given("role") or stated or role_in(self.file_stem)
        if not role:
            cause = f"{table.sheet.place(table.header_row)}: no column says who is a PU or an SU"
            [role] = self.context.require(cause, "role")
        elif not self.context.options.role:
            source = "the table's title" if stated else "the file's name"
            self.context.summary.assumed.append(f"{ROLE_LABELS[role]}s, going by {source}.")
        return {row.number: role for row in rows}

    def _word(self, row: Row, column: Column, aspect: int, allowed: str) -> str:
        cell = row[column.index]
        if word := label(cell)[aspect]:
            return word
        where = self.table.place(row, column)
        raise ScenarioError(f"{where}: must be {allowed}, but is {quote(cell or None)}")

    def _pair(self, row: Row, role_of: dict[int, str]) -> User:
        user = self._user(row, role_of[row.number])
        if self.names:
            user.values["name"] = self._text(row, self.names[0])
        for end, columns in self.axes.items():
            if not all(is_blank(row[column.index]) for column in columns):
                user.values[str(end)], user.frame = self._point(row, columns)
        return user

    def _nodes(self, role_of: dict[int, str]) -> list[Node]:
        table = self.table
        ends = self._labelled(1, table.of_kind("label"))
        if not ends:  # a column called "node" may hold nothing but tx and rx
            bare = [c for c in self.names if all(_is_end(row[c.index]) for row in self.rows)]
            ends = next(iter(bare), None)
        keys = [column for column in table.of_kind("pair", "name") if column is not ends]
        nodes, seen = [], Counter[tuple[str, str]]()
        for row in self.rows:
            role = role_of[row.number]
            user = self._user(row, role)
            split = [split_end(as_text(row[column.index])) for column in keys]
            if ends:
                end = self._word(row, ends, 1, "tx or rx")
                self.used.add(ends)
            elif not (end := next((end for _, end in split if end), "")):
                raise ScenarioError(
                    f"{user.where}: nothing says whether this is a transmitter or a receiver; "
                    'add a column "end" with tx or rx'
                )
            user.values[end], user.frame = self._point(row, self.axes[None])
            seen[role, end] += 1
            if keys:
                self._text(row, keys[0])
                names = [name for name, _ in split if name and not is_number(name)]
                nodes.append(Node(role, end, split[0][0], names[0] if names else "", user))
            else:
                nodes.append(Node(role, end, str(seen[role, end]), "", user))
        if not keys:
            self.context.summary.assumed.append("Transmitters and receivers pair up in order.")
        return nodes

    def _text(self, row: Row, column: Column) -> str:
        self.used.add(column)
        text = as_text(row[column.index])
        if len(text) > limits.MAX_NAME_LENGTH:
            where = self.table.place(row, column)
            raise ScenarioError(f"{where}: must have at most {limits.MAX_NAME_LENGTH} characters")
        return text

    def _point(self, row: Row, columns: list[Column]) -> tuple[list[float], Frame]:
        units = [self.table.unit(row, column) for column in columns]
        frame: Frame = "metres" if all(units) else "plain"
        if columns[0].header.kind == "lon" or all(unit in DEGREES for unit in units):
            frame, ranges = "degrees", list(_RANGES.values())
        else:
            ranges = [COORDINATE_M] * 2
            if any(units) and (not all(units) or set(units) & set(DEGREES)):
                raise ScenarioError(f"{self.table.place(row, columns[1])}: x and y differ in unit")
            if "east" in fold(columns[0].title):
                frame = "grid"
        return [
            self.table.quantity(row, *each) for each in zip(columns, ranges, strict=True)
        ], frame

    def _user(self, row: Row, role: str) -> User:
        table, values = self.table, dict[str, Any]()
        for key, kinds in _SOURCES[role].items():
            allowed = _MODELS[role].range_of(key)
            if (column := self._filled(row, role, kinds)) and allowed:
                none = allowed.optional and as_text(row[column.index]).lower() in _NO_THRESHOLD
                values[key] = None if none else table.quantity(row, column, allowed)
        user = User(table.sheet.place(row), values)
        if role == "primary" and (column := self._filled(row, role, ["carrier"])):
            user.carrier_hz = table.quantity(row, column, CARRIER_HZ)
        elif role == "secondary":
            for column in table.of_kind("band", "carrier"):
                if not is_blank(row[column.index]):
                    note = f"The SUs' {quote(column.title)}: an SU may use every band."
                    self.context.summary.ignored.append(note)
        return user

    def _filled(self, row: Row, role: str, kinds: list[str]) -> Column | None:
        for kind in kinds:
            column = self.table.column(kind, role=role)
            if column and not is_blank(row[column.index]):
                self.used.add(column)
                return column
        return None


def _is_end(cell: str | float) -> bool:
    return bool(label(cell)[1]) and not re.search(r"\d", as_text(cell))


def _share_unit(columns: list[Column], table: Table) -> list[Column]:
    """ "x (km), y" means kilometres for both."""
    units = {column.header.unit for column in columns}
    if None not in units or len(units) == 1 or columns[0].header.kind == "lon":
        return columns
    bare = next(column for column in columns if not column.header.unit)
    if len(units) > 2:
        raise ScenarioError(f"{table.place(table.header_row, bare)}: has no unit; add m or km")
    [unit] = units - {None}
    table.context.summary.assumed.append(f"{quote(bare.title)} is in {unit}, like its neighbours.")
    return [replace(column, header=replace(column.header, unit=unit)) for column in columns]
