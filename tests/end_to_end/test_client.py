import signal
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import polars as pl
import pytest
import setcover_client
from scipy import sparse
from setcover_client import Client, DoubtWarning, NoAnswer, Refused, Unavailable

from tests.support.cases import HARD, INPUTS, TINY
from tests.support.stack import ROOT, eventually, free_port

MATRIX = np.array([[1, 1, 0], [0, 1, 0], [0, 0, 1]])
PAIRS = {"shop": [10, 10, 20, 30], "ware": ["a, b", "NA", "NA", "c"]}


@pytest.fixture
def client(service):
    return Client(service.url)


@pytest.mark.parametrize(
    ("data", "keywords", "cover", "uncovered"),
    [
        ({"a": [1, 2], "b": [2]}, {}, ["a"], []),
        ({"sets": [1, 2], "b": [2]}, {}, ["sets"], []),
        ({"sets": {"a": [1, 2], "b": [2]}, "options": {"required": ["b"]}}, {}, ["a", "b"], []),
        ([{1, 2}, (2,), [3]], {"costs": np.array([1, 1, 5]), "budget": 2}, [0], [3]),
        (
            {1: [(0, 1)], "1": ["(0, 1)"], (2, 3): [None]},
            {"forbidden": [(2, 3)], "skip_uncoverable": True},
            [1, "1"],
            [None],
        ),
        (
            {7: {1: 2.5}, 8: {1: 1, 2: 1}},
            {"demands": {1: 2, 2: 0}, "groups": [{"sets": [7, 8], "at_most": 1}]},
            [7],
            [],
        ),
        (MATRIX, {"weights": [1, 1, 5], "budget": 1}, [2], [0, 1]),
        (MATRIX.astype(bool), {"required": np.array([1])}, [0, 1, 2], []),
        (sparse.csc_array(MATRIX), {"budget": 1}, [0], [2]),
        (sparse.csr_matrix(MATRIX * 2), {"amount_column": "cells", "demand": 2, "budget": 1}, [0], [2]),
        (pd.DataFrame(MATRIX), {"budget": 1}, [0], [2]),
        (pd.DataFrame(MATRIX, ["x", "y", "z"], ["p", "q", "r"]), {"budget": 1}, ["x"], ["r"]),
        (pd.DataFrame(PAIRS), {"forbidden": [30], "skip_uncoverable": True}, [10], ["c"]),
        (pl.DataFrame({"set": [1.5, 2.5], "elements": [[1, 2], [3]], "cost": [1, 9]}), {"budget": 1}, [1.5], [3]),
        (INPUTS / "lists.csv", {}, ["Corvo"], []),
    ],
)
@pytest.mark.filterwarnings("ignore::setcover_client.DoubtWarning")
def test_names_come_back_in_the_types_that_went_in(client, data, keywords, cover, uncovered):
    result = client.solve(data, **keywords)
    assert (repr(result.cover), repr(result.uncovered), result.optimal) == (repr(cover), repr(uncovered), True)


def test_tables_go_beside_a_file(client):
    demands = pd.read_csv(INPUTS / "formats/parts_demands.csv")
    assert (
        client.solve(INPUTS / "formats/parts.csv", sets=INPUTS / "formats/parts_suppliers.csv", elements=demands).cost
        == 13
    )


def test_an_upload_is_asked_again(client):
    sites = client.upload(INPUTS / "formats/towns.csv", radius=10, weight_column="population")
    assert [point.covered_weight for point in sites.solve(curve=20).curve][:2] == [2580, 3900]
    assert len(client.instance(sites.id).solve(solutions=2).solutions) == 2
    sites.delete()
    with pytest.raises(Refused, match="no instance"):
        sites.solve()


def test_a_job_shows_its_best_and_is_cancelled(client, capsys):
    job = client.submit(HARD.sets * 3, time_limit=600)  # Large enough to be compressed.
    assert eventually(job.best).stop_reason is None
    with pytest.raises(TimeoutError):
        job.wait(0.5, progress=True)
    assert "cover 300 elements" in capsys.readouterr().err
    assert (job.cancel().covered, client.job(job.id).status) == (300, "cancelled")


def test_doubts_warn_and_errors_carry_their_choices(client):
    with pytest.warns(DoubtWarning, match="First aid") as caught:
        client.solve(INPUTS / "tables/one_each_spaces.csv")
    assert caught[0].message.choices[0].options["layout"] == "lists"
    with pytest.raises(Refused) as refusal:
        client.solve(INPUTS / "pairs_no_header.csv")
    assert "may be data" in refusal.value.detail
    assert client.solve(INPUTS / "pairs_no_header.csv", **refusal.value.choices[0].options).cover == ["full"]
    with pytest.raises(NoAnswer, match="At least 2 sets"):
        client.solve(TINY, max_sets=1)
    with pytest.raises(Unavailable, match="Cannot reach"):
        Client(f"127.0.0.1:{free_port()}", patience=0.3).solve(TINY)


def test_it_waits_out_a_store_that_is_away_and_makes_one_job(stack):
    store = stack.store()
    service = stack.api(store_timeout=0.3)
    service.submit(TINY)
    store.send_signal(signal.SIGSTOP)  # The first try arrives, but its reply does not.
    threading.Timer(1, store.send_signal, [signal.SIGCONT]).start()
    job = Client(service.url).submit(TINY)
    assert '"status": 503' in stack.logs()
    assert [each["id"] for each in service.call("GET", "/v1/jobs").json["jobs"]][:-1] == [job.id]


def test_ctrl_c_cancels_the_job_of_a_program_with_only_the_standard_library(service):
    code = (
        f"import sys, setcover_client; setcover_client.Client({service.url!r}).solve(eval(input()), time_limit=600, "
        "progress=lambda best: print(best.job['id'], flush=True))"
    )
    with subprocess.Popen(
        [sys.executable, "-S", "-c", code],
        cwd=ROOT / "client",
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as program:
        print(HARD.sets, file=program.stdin, flush=True)
        job_id = program.stdout.readline().strip()
        program.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in program.communicate(timeout=60)[1]
    assert service.finish(job_id)["status"] == "cancelled"


def test_every_public_name_is_documented():
    assert [name for name in setcover_client.__all__ if f"`{name}" not in (ROOT / "client/README.md").read_text()] == []


def test_a_refusal_of_a_large_body_is_heard(stack):
    stack.store()
    url, large = stack.api(api_keys="right", max_body_bytes="1MB").url, b"PK" + bytes(30_000_000)
    for key, code in (("wrong", "unauthorized"), ("right", "too_large")):
        with pytest.raises(Refused) as refusal:
            Client(url, key).solve(large)
        assert refusal.value.code == code


def test_a_redirect_keeps_the_key_on_its_own_server_and_is_named_otherwise(stack):
    stack.store()
    service = stack.api(api_keys="secret")

    class Proxy(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            if self.path.startswith("/v1"):
                reply = service.call("POST", self.path, body, dict(self.headers))
                self.send_response(reply.status)
                self.end_headers()
                self.wfile.write(reply.body)
                return
            self.send_response(301)
            self.send_header("Location", "/v1/jobs" if self.path.startswith("/old") else f"{service.url}/v1/jobs")
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.05], daemon=True).start()
        url = f"http://127.0.0.1:{proxy.server_port}"
        assert Client(f"{url}/old", "secret").submit(TINY).document["status"] == "queued"
        with pytest.raises(Refused, match=f"redirects to {service.url}"):
            Client(f"{url}/away", "secret").submit(TINY)
        proxy.shutdown()


PLACES = {"name": ["Ely", "Ely", "Hove"], "lat": [52.4, 39.2, 39.21], "lon": [0.3, -114.9, -114.9], "cost": [1, 5, 2]}
GRID = {"site": ["a", "b", "c"], "x1": [1, 0, 1], "x2": [0, 1, 1], "x3": [0, 0, 1]}


@pytest.mark.filterwarnings("ignore::setcover_client.DoubtWarning")
@pytest.mark.parametrize("index", [None, [7, 7, 3, 1]], ids=["polars", "pandas"])
@pytest.mark.parametrize(
    ("columns", "options", "rows"),
    [
        (PAIRS, {"set_column": "shop", "element_column": "ware"}, [0, 1, 3]),
        (PAIRS, {"set_column": "shop", "element_column": "ware", "transpose": True}, [1, 2, 3]),
        ({"set": ["a", "b", "c"], "elements": [["x"], ["x", "y"], ["z"]]}, {}, [1, 2]),
        ({"elements": [["x"], ["x", "y"], ["z"]]}, {"row_names": False, "element_column": "elements"}, [1, 2]),
        (GRID, {}, [2]),
        (PLACES, {"radius": 5}, [0, 2]),
    ],
)
def test_select_gives_the_rows_of_the_chosen_sets(client, index, columns, options, rows):
    length = len(next(iter(columns.values())))
    frame = pd.DataFrame(columns, index[:length]) if index else pl.DataFrame(columns)
    result = client.solve(frame, **options)
    assert result.select(frame).equals(frame.iloc[rows] if index else frame[rows])
    assert client.solve(frame, **result.reading).cover == result.cover


def test_select_gives_columns_where_they_are_the_sets_and_refuses_another_frame(client):
    frame = pd.DataFrame(GRID).set_index("site")
    assert list(client.solve(frame, transpose=True).select(frame).columns) == ["x1", "x2"]
    with pytest.raises(ValueError, match="frame that was sent"):
        client.solve(frame).select(frame.head(2))


@pytest.mark.parametrize(
    ("data", "keywords", "cover"),
    [
        ([["a", "b"], ["b", "c"]], {"costs": {"a": 1, "b": 5, "c": 2}}, ["a", "c"]),
        ([[7, 8], [8, 9]], {"costs": {7: 1, 8: 5, 9: 2}, "universe": [7, 8, 9]}, [7, 9]),
        ({7: [7, 8], 8: [8, 9]}, {"costs": [1, 5, 2], "universe": [7, 8, 9]}, [7, 9]),
        ({"matrix": [[1, 1, 0], [0, 1, 1]], "universe": [*"abc"]}, {"costs": {"a": 1, "b": 5, "c": 2}}, ["a", "c"]),
        (np.array([[1, 1, 0], [0, 1, 1]]), {"costs": {"a": 1, "b": 5, "c": 2}, "universe": [*"abc"]}, ["a", "c"]),
    ],
)
def test_with_transpose_costs_name_the_new_sets(client, data, keywords, cover):
    result = client.solve(data, transpose=True, **keywords)
    assert (result.cover, result.cost) == (cover, 3)


def test_named_costs_do_not_fit_a_list_of_sets(client):
    with pytest.raises(ValueError, match="go by their positions"):
        client.solve([["a"], ["b"]], costs={"a": 1, "b": 2})


def test_copies_and_limits_are_keywords(client):
    sets = {"big": {"work": 3, "power": 2}, "small": {"work": 1}}
    result = client.solve(sets, demands={"work": 8, "power": 0}, limits={"power": 2}, copies={"big": 3, "small": 9})
    assert (result.cover, result.counts, result.positions, result.share) == (["big", "small"], [1, 5], [0, 1], 1)


def test_a_local_service_lives_as_long_as_its_block(monkeypatch):
    monkeypatch.setenv("SETCOVER_API_PROCESSES", "1")
    with Client.local(workers=1) as client:
        assert client.solve(TINY).optimal
    client._transport.patience = 0
    with pytest.raises(Unavailable):
        client.solve(TINY)


def test_a_sorted_series_of_costs_goes_by_its_index(client):
    assert client.solve([["x", "y"], ["x"], ["y"]], costs=pd.Series([5, 1, 1]).sort_values()).cover == [1, 2]


def test_records_in_memory(client):
    envelope = {"data": [{"id": "north", "has": ["x"]}, {"id": "south", "has": ["x", "y"]}]}
    assert client.solve(envelope, records="data", set_column="id", element_column="has").cover == ["south"]


def test_a_sparse_matrix_of_counts_with_demands_gets_a_doubt(client):
    counts = sparse.csr_array([[2, 1], [1, 1], [1, 0]])
    with pytest.warns(DoubtWarning, match="counts"):
        client.solve(counts, demands=[2, 1])
    with pytest.raises(Refused) as refusal:
        client.solve(counts, demands=[2, 1], strict=True)
    assert [client.solve(counts, demands=[2, 1], **choice.options).size for choice in refusal.value.choices] == [1, 2]


@pytest.mark.parametrize("said", [{"set_column": "Shop"}, {"row_names": False}])
def test_select_counts_rows_whose_names_do_not_tell_them_apart_less_the_skipped_ones(client, said):
    frame = pd.DataFrame(
        {"Shop": ["Acme", "Acme", "Ives"], "Parts": [["p", "r"], ["p", "q"], ["r"]], "Price": [0, 3, 5]}
    )
    options = said | {"element_column": "Parts", "cost_column": "Price"}
    first = client.solve(frame, skip_rows=[2], **options)
    for result in (first, client.solve(frame, **first.reading), client.solve(frame, skip_where=["Price=0"], **options)):
        assert result.select(frame).equals(frame.iloc[1:])


def test_select_finds_the_columns_of_a_wide_matrix(client):
    frame = pd.DataFrame({"species": ["Bufo", "Rana"]} | {f"Plot {plot}.": [1, int(plot == 7)] for plot in range(200)})
    assert list(client.solve(frame, transpose=True).select(frame).columns) == ["species", "Plot 7."]
