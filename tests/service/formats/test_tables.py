import pytest

from service.errors import SetCoverError
from tests.support.cases import meaning, read

PLAIN = {"A": (1, {"p", "q"}), "B": (1, {"q", "r"})}
PRICED = {"A": (1.5, {"p", "q"}), "B": (2, {"q", "r"})}
PAIRS = "set,element,cost\nA,p,1.5\nA,q,1.5\nB,q,2\nB,r,2\n"
LISTS = 'shop,wares,price\nA,"p, q",1.5\nB,"q, r",2\n'
MATRIX = "site,cost,p,q,r\nA,1.5,1,1,0\nB,2,0,1,1\n"


def semicolons(text):
    return text.replace(", ", "\0").replace(",", ";").replace(".", ",").replace("\0", ", ")


def with_index(text):
    return "".join(f"{'' if n < 0 else n},{line}\n" for n, line in enumerate(text.splitlines(), -1))


SAVINGS = {
    "clean": str.encode,
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a BOM": lambda text: text.encode("utf-16-le"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CR CR LF": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "Ctrl-Z": lambda text: text + "\x1a",
    "semicolons": semicolons,
    "tabs": lambda text: semicolons(text).replace(";", "\t"),
    "sep line": lambda text: "sep=;\r\n" + semicolons(text),
    "title": lambda text: "Plan 2026\n" + text,
    "title with a comma": lambda text: "Plan, May 2026\n\n" + semicolons(text),
    "title block": lambda text: "Plan,,\nExported,today,\n,,\n" + text,
    "title of numbers": lambda text: "2026 05\n" + text,
    "comment": lambda text: "# made by hand, in May\n" + text,
    "empty rows": lambda text: "\n,,\n" + text.replace("\n", "\n\n,,\n"),
    "empty columns": lambda text: "".join(f",{line},,\n" for line in text.splitlines()),
    "padded": lambda text: text.replace(",", " ,\u00a0").replace("\n", " \n"),
    "upper-case header": lambda text: (
        text.split("\n")[0].replace("cost", "COST").replace("set", "Set") + text[text.index("\n") :]
    ),
    "pandas index": with_index,
    "two pandas indexes": lambda text: with_index("Unnamed: 0" + with_index(text)),
    "currency": lambda text: text.replace("1.5", "$1.50").replace(",2", ",$2.00"),
    "remarks": lambda text: text.replace("\n", ",Remarks\n", 1)[:-1] + ",checked\n",
    "long rule above": lambda text: "-" * 100 + "\n" + text,
    "Markdown fence": lambda text: f"```csv\n{text}```\n",
    "header repeated": lambda text: text + text.split("\n")[0],
}


@pytest.mark.parametrize("table", [PAIRS, LISTS, MATRIX], ids=["pairs", "lists", "matrix"])
@pytest.mark.parametrize("saving", SAVINGS)
def test_a_table_as_people_save_it(table, saving):
    assert meaning(SAVINGS[saving](table)) == PRICED


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        ("element,set\np,A\nq,A\nq,B\nr,B", {}, PLAIN),
        ("need,test\np,A\nq,A\nq,B\nr,B", {"transpose": True}, PLAIN),
        ("need,test\np,A\nq,A\nq,B\nr,B", {"set_column": "Test"}, PLAIN),
        ("cost,set,element\n1.5,A,p\n,A,q\n2,B,q\n2.0,B,r", {}, PRICED),
        ("need,test,seconds\np,A,1.5\nq,A,1.5\nq,B,2\nr,B,2", {"transpose": True}, PRICED),
        ("A,p,1.5\nA,q,1.5\nB,q,2\nB,r,2", {"header": False}, PRICED),
        ("set,element,remark\nA,p,new\nA,q,\nB,q,old\nB,r,", {}, PLAIN),
        ("set,elements\nA,p q\nB,q r", {}, PLAIN),
        ("set,elements\nA,p;q\nB,q;r;", {}, PLAIN),
        ('set,elements\nA,"p\nq"\nB,"q\nr"', {}, PLAIN),
        ("set,elements\nA,\"['p', 'q']\"\nB,\"['q', 'r']\"", {}, PLAIN),
        ("set,elements\nA,p/q\nB,q/r", {"separator": "/"}, PLAIN),
        ('element,sets\np,A\nq,"A, B"\nr,B', {}, PLAIN),
        ("shop,wares,EUR\nA,p|q,1.5\nB,q|r,2", {"cost_column": "EUR"}, PRICED),
        (",p,q,r\nA,x,X,\nB,-,yes,TRUE", {"yes_marks": ["x", "yes", "true"]}, PLAIN),
        ("A,1,1,0\nB,0,1,1", {"header": False}, {"A": (1, {"1", "2"}), "B": (1, {"2", "3"})}),
        (",p,q,r\n0,1,1,0\n1,0,1,1", {}, {"0": PLAIN["A"], "1": PLAIN["B"]}),
        (",A,B\np,1,0\nq,1,1\nr,0,1\ncost,1.5,2", {"transpose": True}, PRICED),
        ("element,A,B\np,1,0\nq,1,1\nr,0,1", {}, PLAIN),
        (MATRIX + "Total,3.5,1,2,1", {}, PRICED),
        (semicolons(LISTS + "Summe,,3.5"), {}, PRICED),
        ("set,element\nA,1\nA,2\ntotal,5", {}, {"A": (1, {"1", "2"}), "total": (1, {"5"})}),
        ("site,p\nA,1\nB,0", {"layout": "matrix"}, {"A": (1, {"p"}), "B": (1, set())}),
        ("test,login time,q\nA,1,0\nB,0,1", {}, {"A": (1, {"login time"}), "B": (1, {"q"})}),
        ("site,x,y\nA,1,0\nB,0,1", {}, {"A": (1, {"x"}), "B": (1, {"y"})}),
        ("set,element\nA,p\nB,", {}, {"A": (1, {"p"}), "B": (1, set())}),
        ('site,town\nA,"Bath, Avon"\nA,New York', {}, {"A": (1, {"Bath, Avon", "New York"})}),
        ("site,town\nA,New York\nB,Old Sarum", {}, {"A": (1, {"New York"}), "B": (1, {"Old Sarum"})}),
        (
            'set,element\nA,12" pipe\nB,14" pipe\nB,"a ""b"""',
            {"layout": "pairs"},
            {"A": (1, {'12" pipe'}), "B": (1, {'14" pipe', 'a "b"'})},
        ),
        ("set,element\n007,NA\n7,null\n7,1e3\n7,1000", {}, {"007": (1, {"NA"}), "7": (1, {"null", "1e3", "1000"})}),
        ("set;element;cost\nA;p;1.234,5\nB;q;1 000", {}, {"A": (1234.5, {"p"}), "B": (1000, {"q"})}),
        ("set;element;cost\nA;p;1.234", {"decimal": "comma"}, {"A": (1234, {"p"})}),
        ("set,element\nСевер,юг".encode("cp1251"), {"encoding": "cp1251"}, {"Север": (1, {"юг"})}),
        ("set,element\nSüd,Köln".encode("cp1252"), {}, {"Süd": (1, {"Köln"})}),
        ("set,element,covered\nA,p,yes\nA,q,yes\nA,r,no\nB,q,yes\nB,r,yes", {}, PLAIN),
        ("set,element,covered\nA,p,yes\nA,q,no", {"element_column": "element"}, {"A": (1, {"p", "q"})}),
        ("set,element,price\nA,p,12 kr", {}, {"A": (12, {"p"})}),
        (
            "set,element,time\nA,p,1 min\nB,q,0:00:30\nC,q,1h 30m",
            {},
            {"A": (60, {"p"}), "B": (30, {"q"}), "C": (5400, {"q"})},
        ),
        ("site,p,q,r\nA,1,3,0\nB,0,1,1", {}, PLAIN),
        ("site,p,q,r\nA,○,○,×\nB,×,○,○", {}, PLAIN),
        ("site,p,q,r\nA,ok,ok,\nB,,ok,ok", {"yes_marks": ["ok"]}, PLAIN),
        ("| set | elements |\n|---|---|\n| A | p, q |\n| B | q, r |", {}, PLAIN),
        ('set,elements\nA,"p and q"\nB,"q and r"', {}, PLAIN),
        ('set,elements\nA,"1-3, 7"', {"separator": "ranges"}, {"A": (1, {"1", "2", "3", "7"})}),
        ('set,elements\nA,"bolt (M4, zinc), nut"', {}, {"A": (1, {"bolt (M4, zinc)", "nut"})}),
        ("test,file,line\nA,f,1\nA,g,1", {"element_column": "file+line"}, {"A": (1, {"f:1", "g:1"})}),
        ("test,a,b,a+b\nA,f,1,p", {"element_column": "a+b"}, {"A": (1, {"p"})}),
        ("site,town,km\nA,p,4\nA,q,5\nA,r,9\nB,q,2\nB,r,0", {"radius": 5}, PLAIN),
        ("site,p,q,r\nA,0,5,\nB,NA,1,1", {"radius": 5}, PLAIN),
    ],
)
def test_how_a_table_is_read(table, options, expected):
    assert meaning(table, **options) == expected


@pytest.mark.parametrize(
    ("table", "options", "named"),
    [
        ("A,p\nA,q\nB,r", {}, ["Row 1", "header=false"]),
        ("first,R1\nsecond,R2\nthird,R3", {}, ["header=false"]),
        ('Acme,"p, q",16\nBrill,r,24', {}, ["header=false"]),
        ("A,1,0,1\nB,0,1,0", {}, ["header=false"]),
        ("A,x,,x\nB,,x,", {}, ["header=false"]),
        ("set,element", {}, ["no rows"]),
        ("set,element,cost\nA,p,1\nA,q,2", {}, ['"A"', "two costs", "row 2", "row 3"]),
        ("set,element,cost\nA,p,1\nB,q,-2", {}, ['"B"', "negative", "row 3"]),
        ("set,element,cost\nA,p,1\nB,q,", {}, ['"B"', "no cost", "row 3"]),
        ("set,element,cost\nA,p,1\nB,q,n/a", {}, ['"B"', '"n/a"', "row 3"]),
        ("set,element,cost\nA,p,nan", {}, ['"A"', "not a number"]),
        ("set,element,cost\nA,p,$1\nB,q,2 €", {}, ["currencies"]),
        ("set;element;cost\nA;p;1.234", {}, ["decimal=comma"]),
        ('set,element,cost\nA,p,"1,234"', {}, ["decimal=point"]),
        ("set;element;cost\nA;p;1,5\nB;q;2.5", {}, ['"1,5"', "decimal point"]),
        ("set,element,price\nA,p,on request", {}, ['"on request"', "not a number"]),
        ("set,element,price\nA,p,12 kg\nB,q,3 lb", {}, ["mixes", '"kg"']),
        ("site,town,minutes\nA,p,4\nA,q,9\nB,p,7\nB,q,2", {}, ["radius"]),
        ("site,p,q,r\nA,4,9,12\nB,7,2,30", {}, ["radius"]),
        ("town,lat,lon\nA,47.1,8.2\nB,47.2,8.3", {}, ["radius", "km"]),
        ("town,lat,lon\nA,147.1,8.2\nB,47.2,8.3", {"radius": 5}, ["row 2", '"lat"', "90"]),
        ("set,elements\nA,[1 2 ... 8 9]", {}, ["shortened"]),
        ("set,element,amount\nA,p,3\nB,q,4", {}, ["cost_column"]),
        ("set,element,price,weight\nA,p,3,5", {}, ["cost_column"]),
        ("site,weight,q\nA,1,0\nB,0,1", {}, ["cost_column"]),
        ("test,file,line\nA,f,p\nB,g,q", {}, ["element_column"]),
        ("shop,wares\nA,p,q\nB,r", {}, ["row 2", "no header"]),
        ("set,element\nA,p\n,q", {}, ["row 3", "missing"]),
        ('set,element\nA,"p\nB,q', {}, ["line 2", "quotation"]),
        ('set,elements\nA,"p, q"\nA,"q, r"', {}, ["layout=lists"]),
        ('set,element\nA,"p, q"\nB,r', {}, ["layout=pairs"]),
        ('set,elements\nA,"p, q; r"', {}, ["separator"]),
        ("site,p\nA,1\nB,0", {}, ["layout=matrix"]),
        ("a,b;c\nd,e;f", {}, ["delimiter"]),
        ("site,p,q\nA,1,0\nB,?,1", {}, ["row 3", '"p"', '"?"']),
        ("site,p,q\nA,1,0\nA,0,1", {}, ['"A"', "twice"]),
        ("site,p,p\nA,1,0\nB,0,1", {}, ['"p"', "twice"]),
        ("site,p,q\nA,1,0\nB,1,0", {}, ['"q"', "skip_uncoverable"]),
        ("set,element\nA,p", {"cost_column": "price"}, ["cost_column", '"element"']),
    ],
)
def test_a_refusal_names_the_place_and_the_remedy(table, options, named):
    with pytest.raises(SetCoverError) as refusal:
        read(table, **options)
    assert [text for text in named if text not in str(refusal.value)] == [], str(refusal.value)


def test_the_notes_tell_each_choice():
    notes = " ".join(read(("Plan\n" + semicolons(with_index(MATRIX))).replace("A", "Ä").encode("cp1252")).summary.notes)
    for choice in (
        "Windows-1252",
        "semicolons",
        '"Plan"',
        "Row 2 was read as the header",
        "row index",
        "decimal comma",
        "matrix",
    ):
        assert choice in notes


def test_names_that_look_alike_stay_apart_and_are_a_doubt():
    summary = read("set,element\nSüd,p\nsu\u0308d,q").summary
    assert (summary.sets, "differ only" in summary.doubts[0].detail) == (2, True)


@pytest.mark.parametrize("name", ["plain {}", '"with, comma {}"', '"two\nlines {}"', '12" pipe {}', " padded {} "])
def test_a_file_that_is_split_in_bulk_is_read_like_a_small_one(name):
    rows = "".join(f"{name.format(n % 7)},element {n % 11}\n" for n in range(77))
    assert meaning("set,element\n" + rows * 400) == meaning("set,element\n" + rows)


def test_a_large_file_of_distinct_rows_with_repeats_in_its_lists():
    lists = {f"crew {n}": [f"t{(n * step) % 5003}" for step in (7, 3, 7, 1)] for n in range(12_000)}
    lists["crew 6000"] = [f"t{n % 5003}" for n in range(9000, 0, -1)]
    text = "crew,trips\n" + "".join(f" {name} ,{' '.join(trips)}\n" for name, trips in lists.items())
    assert meaning(text) == {name: (1, set(trips)) for name, trips in lists.items()}
    assert read(text).summary.entries == sum(len(set(trips)) for trips in lists.values())
