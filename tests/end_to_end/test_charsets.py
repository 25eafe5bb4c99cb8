"""The charset that a Content-Type declares."""

import gzip
import json

import requests

from tests.support.cases import INPUTS

TABLE = "set,element\nŁódź,żółw\n".encode("cp1250")
POLISH = "text/csv; charset=windows-1250"


def cover(service, data=None, content_type=None, files=None, **options):
    url = f"{service.url}/v1/jobs"
    reply = requests.post(url, data, files=files, params={"wait": 60} | options, headers={"Content-Type": content_type})
    assert reply.status_code == 200, reply.text
    return reply.json()["result"]["cover"]


def test_of_a_body_and_of_each_part(service):
    assert cover(service, TABLE, POLISH) == ["Łódź"]
    assert cover(service, gzip.compress(TABLE), POLISH) == ["Łódź"]
    assert cover(service, TABLE, "text/csv; charset=utf-8", encoding="cp1250") == ["Łódź"]
    prices = ("prices.csv", "set,cost\nŁódź,3\n".encode("iso-8859-2"), "text/csv; charset=iso-8859-2")
    assert cover(service, files={"file": ("a.csv", TABLE, POLISH), "sets": prices}) == ["Łódź"]


def test_it_does_not_touch_a_binary_format(service):
    parquet = (INPUTS / "formats/pairs.parquet").read_bytes()
    assert cover(service, parquet, "application/octet-stream; charset=utf-16") == cover(service, parquet)


def test_of_a_question_on_a_kept_instance(service):
    kept = service.call("POST", "/v1/instances", {"sets": {"Łódź": ["żółw"], "other": ["b"]}}).json["id"]
    question = json.dumps({"universe": ["żółw"]}, ensure_ascii=False).encode("cp1250")
    assert cover(service, question, "application/json; charset=windows-1250", instance=kept) == ["Łódź"]
