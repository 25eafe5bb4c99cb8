"""A known instance, saved in many combined ways through pandas, openpyxl and XlsxWriter, and as R writes it."""

import io
import random
from datetime import timedelta
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import xlsxwriter

from service.errors import SetCoverError
from tests.support import writers
from tests.support.cases import meaning

SET_NAMES = [
    "North South East West Hub Quay Depot Summit Market Runway".split(),
    [f"test_{n}" for n in range(10)],
    ["Acme Ltd", "Brill & Sons", "Corvo", "Dunn GmbH", "Élan", "Fenn Inc.", "Gray", "Holt Bros", "Ives", "北方"],
    [str(101 + 7 * n) for n in range(10)],
]
ELEMENT_NAMES = [
    "Harbour Mill Ridge Valley Quarry Park Airport Meadow Forest".split(),
    [f"R{n}" for n in range(1, 10)],
    ["Old Town", "New Town", "Mill Lane", "Park", "High Street", "Süd", "Ridge", "Far End", "Dock"],
    [str(n) for n in range(8, 17)],
]
HEADERS = [
    ("Site", "District"),
    ("test", "requirement"),
    ("set", "element"),
    ("Supplier", "Part"),
    ("Name", "Topic"),
    ("who", "what"),
]
COST_HEADERS = ["cost", "Price", "Annual cost", "Cost (EUR)", "Kosten", "Rent", "seconds"]
MARKS = [
    ("x", None),
    ("X", None),
    (1, 0),
    (1, None),
    (True, False),
    ("yes", "no"),
    ("Y", "N"),
    ("✓", None),
    ("✓", "x"),
    ("✔️", "❌"),
    ("●", "○"),
    ("x", "-"),
    (1.0, 0.0),
    ("ok", None),
    ("S", None),
]
MONEY = [
    "${:,.0f}".format,
    "{:.2f}".format,
    lambda cost: f"{cost:,.0f} €".replace(",", "."),
    "{:g} kr".format,
    "£{:,.2f}".format,
]
LISTS = [
    *(separator.join for separator in (", ", ",", "; ", " | ", "\n", "、", "/", " + ")),
    *(
        str,
        lambda names: str(tuple(names)),
        lambda names: "{" + str(names)[1:-1] + "}",
        lambda names: str(np.array(names)),
    ),
    lambda names: str(pd.Series(names).unique()),
    lambda names: ", ".join(names[:-1]) + " and " * (len(names) > 1) + names[-1],
    lambda names: "\n".join(f"• {name}" for name in names),
]


class Saved(NamedTuple):
    data: bytes
    truth: dict  # Each set's cost and elements.
    ways: list[str]


class Saving:
    def __init__(self, seed):
        self.dice, self.ways = random.Random(seed), []
        dice = self.dice
        self.elements = dice.choice(ELEMENT_NAMES)[: dice.randint(4, 9)]
        self.sets = {
            name: dice.sample(self.elements, dice.randint(1, len(self.elements) - 1))
            for name in dice.choice(SET_NAMES)[: dice.randint(4, 10)]
        }
        for element in self.elements:
            if not any(element in members for members in self.sets.values()):
                dice.choice(list(self.sets.values())).append(element)
        scale = dice.choice([1, 1, 100])
        self.costs = {name: scale * dice.randint(5, 95) for name in self.sets} if dice.random() < 0.65 else None
        self.set_header, self.element_header = dice.choice(HEADERS)
        self.cost_header = dice.choice(COST_HEADERS)

    def maybe(self, way, share):
        self.ways += [way] * (taken := self.dice.random() < share)
        return taken

    def pick(self, *ways):
        self.ways.append((way := self.dice.choice(ways)).__name__)
        return way

    def save(self):
        data = self.pick(self.by_pandas, self.by_hand, self.by_hand, self.by_r)()
        return Saved(
            data,
            {name: ((self.costs or {}).get(name, 1), set(members)) for name, members in self.sets.items()},
            self.ways,
        )

    # Layouts, each as a frame with the sets in its first column.

    def pairs(self):
        frame = pd.DataFrame(
            [(name, e) for name, members in self.sets.items() for e in members],
            columns=[self.set_header, self.element_header],
        )
        return frame.sample(frac=1, random_state=1, ignore_index=True) if self.maybe("shuffled", 0.2) else frame

    def lists(self):
        self.ways.append(f"list style {(style := self.dice.randrange(len(LISTS)))}")
        return pd.DataFrame(
            {self.set_header: list(self.sets), self.element_header + "s": map(LISTS[style], self.sets.values())}
        )

    def matrix(self, marks=None):
        yes, no = marks = marks or self.dice.choice(MARKS)
        self.ways.append(f"marks {marks}")
        rows = [[name, *(yes if e in members else no for e in self.elements)] for name, members in self.sets.items()]
        return pd.DataFrame(rows, columns=[self.set_header, *self.elements], dtype=object)

    def melted(self):
        wide = self.matrix(self.dice.choice([(1, 0), (True, False), ("yes", "no"), (1, None)]))
        return wide.melt(
            self.set_header, var_name=self.element_header, value_name=self.dice.choice(["value", "Freq", "covers", "z"])
        )

    def crosstab(self):
        pairs = self.pairs()
        pairs = pd.concat([pairs, pairs.head(2)], ignore_index=True)
        margins = not self.costs and self.maybe("margins", 0.5)
        return pd.crosstab(pairs.iloc[:, 0], pairs.iloc[:, 1], margins=margins).reset_index()

    def spread(self):
        rows = list(zip(*zip_longest(*self.sets.values()), strict=True))
        frame = pd.DataFrame(rows).rename(columns=lambda n: f"{self.element_header} {n + 1}")
        return pd.concat([pd.Series(list(self.sets), name=self.set_header), frame], axis=1)

    def one_hot(self):
        return pd.get_dummies(self.pairs(), columns=[self.element_header], prefix="", prefix_sep="")

    def framed(self, *layouts, spell=lambda cost: cost):
        frame = self.pick(*layouts)()
        names = frame.iloc[:, 0]
        if self.costs:
            frame.insert(
                self.dice.choice([1, frame.shape[1]]),
                self.cost_header,
                pd.Series([spell(self.costs[name]) for name in names], dtype=object),
            )
        if "margins" not in self.ways and self.maybe("a column of text", 0.15):
            frame[self.dice.choice(["Contact", "Notes", "Region"])] = [
                ("Ann Lee", "Bo", "ask Cy")[list(self.sets).index(name) % 3] for name in names
            ]
        return frame

    # Writers.

    def by_pandas(self):
        frame = self.framed(self.pairs, self.lists, self.matrix, self.melted, self.crosstab, self.spread, self.one_hot)
        frame, index = (
            (frame.set_index(self.set_header), True)
            if self.maybe("named index", 0.3)
            else (frame, self.maybe("index", 0.4))
        )
        file = io.BytesIO()
        if self.maybe("to_excel", 0.25):
            frame.to_excel(
                file,
                index=index,
                engine=self.dice.choice(["openpyxl", "xlsxwriter"]),
                startrow=self.dice.choice([0, 0, 2]),
            )
        elif self.maybe("to_parquet", 0.1):
            frame.convert_dtypes().to_parquet(file, index=index)
        else:
            frame.to_csv(
                file,
                index=index,
                sep=self.dice.choice(",,;\t"),
                encoding=self.dice.choice(["utf-8", "utf-8-sig", "utf-16"]),
            )
        return file.getvalue()

    def r_lists(self):
        vectors = [
            "c(" + ", ".join(f'"{e}"' for e in members) + ")" if len(members) > 1 else members[0]
            for members in self.sets.values()
        ]
        return pd.DataFrame({self.set_header: list(self.sets), self.element_header + "s": vectors})

    def r_matrix(self):
        return self.matrix(self.dice.choice([(1, 0), (1, None), (True, False)]))

    def by_r(self):
        """write.csv, write.csv2 and write.table."""
        frame, delimiter = self.framed(self.pairs, self.r_lists, self.r_matrix, self.melted), self.dice.choice(",,;\t ")

        def cell(value):
            if isinstance(value, str):
                return '"' + value.replace('"', '""') + '"'
            return "NA" if pd.isna(value) else str(value).upper()

        header, rows = list(frame.columns), frame.to_numpy().tolist()
        corner = [""] * (delimiter in ",;")
        if "r_matrix" in self.ways and self.maybe("row names", 0.5):
            header = corner + header[1:]
        elif self.maybe("row numbers", 0.6):
            header, rows = corner + header, [[str(n), *row] for n, row in enumerate(rows, 1)]
        self.ways.append(f"delimiter {delimiter!r}")
        return "".join(delimiter.join(map(cell, row)) + "\n" for row in [header, *rows]).encode()

    def by_hand(self):
        """As people lay a sheet out."""
        dice, spell = self.dice, lambda cost: cost
        if self.cost_header == "seconds" and self.maybe("durations", 0.7):
            spell = lambda cost: timedelta(seconds=cost)  # noqa: E731
        elif self.maybe("money", 0.3):
            spell = dice.choice(MONEY)
        frame = self.framed(self.pairs, self.lists, self.lists, self.matrix, self.matrix, self.spread, spell=spell)
        header, rows = list(frame.columns), frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        is_matrix, is_pairs, merges = "matrix" in self.ways, "pairs" in self.ways, []
        if is_matrix and self.costs and "a column of text" not in self.ways and self.maybe("turned", 0.15):
            header, *rows = map(list, zip(header, *rows, strict=True))
        else:
            rows = self.with_totals(header, rows, spell)
            if is_pairs and "shuffled" not in self.ways and self.maybe("names once", 0.25):
                rows = [
                    [None if before and before[0] == row[0] else row[0], *row[1:]]
                    for before, row in zip([None, *rows], rows, strict=False)
                ]
            elif self.maybe("running numbers", 0.15):
                header, rows = (
                    [dice.choice(["No.", "#", "Nr"]), *header],
                    [[n if "Total" not in str(row[0]) else None, *row] for n, row in enumerate(rows, 1)],
                )
        above = [["Plan for 2026"], *[[]] * dice.randint(0, 1)] * self.maybe("title", 0.3)
        above += [
            ["Project" + (colon := dice.choice([":", ""])), "Stations"],
            ["Author" + colon, "Ann"],
            [],
        ] * self.maybe("labels", 0.2)
        top = [header]
        if is_matrix and "turned" not in self.ways and self.maybe("two-row header", 0.2):
            first = header.index(self.elements[0])
            top = [
                [
                    self.element_header + "s" if place == first else None if text in self.elements else text
                    for place, text in enumerate(header)
                ],
                [text if text in self.elements else None for text in header],
            ]
            merges = [
                (len(above), first, len(above), first + len(self.elements) - 1),
                (len(above), 0, len(above) + 1, 0),
            ]
        below = [
            [],
            dice.choice(
                [
                    ["Source: own survey"],
                    ["Last updated", "2026-01-05"],
                    ["Checked", "Bo"],
                    ["* all figures are estimates"],
                ]
            ),
        ] * self.maybe("footer", 0.25)
        return self.pick(self.openpyxl, self.xlsxwriter, self.csv)([*above, *top, *rows, *below], merges)

    def with_totals(self, header, rows, spell):
        if "matrix" in self.ways and self.maybe("column of totals", 0.2):
            header.append(self.dice.choice(["Total", "Count", "Covered"]))
            rows = [[*row, len(self.sets[row[0]])] for row in rows]

        def total(label, some):
            counts = {e: sum(e in self.sets[row[0]] for row in some) for e in self.elements} | {
                self.element_header + s: len(some) for s in ("", "s")
            }
            sums = {self.cost_header: spell(sum(self.costs[row[0]] for row in some))} if self.costs else {}
            return [label, *map((counts | sums).get, header[1:])]

        grand = [total(self.dice.choice(["Total", "Grand Total"]), rows)] * self.maybe("row of totals", 0.25)
        if "pairs" in self.ways and "shuffled" not in self.ways and self.maybe("subtotals", 0.15):
            groups = {name: [row for row in rows if row[0] == name] for name in self.sets}
            rows = [row for name, some in groups.items() for row in (*some, total(f"{name} Total", some))]
        return rows + grand

    def openpyxl(self, rows, merges):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for top, left, bottom, right in merges:
            book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        book.save(file := io.BytesIO())
        return file.getvalue()

    def xlsxwriter(self, rows, merges):
        with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True, "strings_to_formulas": False}) as book:
            sheet, clock = book.add_worksheet(), book.add_format({"num_format": "[h]:mm:ss"})
            for box in merges:
                sheet.merge_range(*box, "")
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    sheet.write(down, across, value, clock if isinstance(value, timedelta) else None)
        return file.getvalue()

    def csv(self, rows, _merges):
        width = max(map(len, rows))
        return writers.delimited([row + [None] * (width - len(row)) for row in rows], self.dice.choice(",;\t"))


def verdict(saved):
    """`right` or `misread` with no question; `asked` if choices lead to the truth in three steps, or else `refused`."""
    try:
        return "right" if meaning(saved.data, strict=True) == saved.truth else "misread"
    except SetCoverError:
        return "asked" if _is_reached(saved, {}, steps=3) else "refused"


def _is_reached(saved, chosen, steps):
    try:
        return meaning(saved.data, strict=True, **chosen) == saved.truth
    except SetCoverError as error:
        offered = error.choices if steps else []
        return any(_is_reached(saved, chosen | choice.options, steps - 1) for choice in offered)
