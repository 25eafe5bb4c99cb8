"""The alerts of deploy/, run by promtool on made-up series with one sample a minute."""

import re
import subprocess

import pytest
import yaml

from tests.support.stack import ROOT

ALERTS = ROOT / "deploy/prometheus-alerts.yml"


def questions(outcome):
    return f'setcover_questions_total{{outcome="{outcome}"}}'


def errors(status):
    return f'setcover_http_errors_total{{status="{status}"}}'


HEALTHY = {
    "up": "1x30",
    "setcover_workers": "2x30",
    "setcover_oldest_waiting_job_seconds": "3x30",
    "setcover_store_bytes": "500x30",
    "setcover_store_reserved_bytes": "100x30",
    "setcover_store_limit_bytes": "1000x30",
    questions("optimal"): "0+1000x30",
    questions("late"): "0x30",
    questions("error"): "7x30",
}
USERS_MISTAKES = {
    questions("refused"): "0+500x30",
    questions("no_answer"): "0+500x30",
    'setcover_jobs_ended_total{outcome="failed"}': "0+500x30",
    **{errors(status): "0+500x30" for status in (400, 404, 413, 422)},
}
CASES = {
    "users' mistakes": (USERS_MISTAKES, None),
    "a few late among many": ({questions("late"): "0+6x30"}, None),
    "one late on a quiet day": ({questions("optimal"): "0x30", questions("late"): "0x20 1x10"}, None),
    "a long job is handed back": ({"setcover_oldest_waiting_job_seconds": "0x28 2000x1"}, None),
    "no reply": ({"up": "1x20 0x10"}, "SetcoverUnreachable"),
    "no workers": ({"setcover_workers": "2x20 0x10"}, "SetcoverHasNoWorkers"),
    "a stuck queue": ({"setcover_oldest_waiting_job_seconds": "0+60x30"}, "SetcoverJobsWaitLong"),
    "many late": ({questions("late"): "0+15x30"}, "SetcoverAnswersAreLate"),
    "one error": ({questions("error"): "7x20 8x10"}, "SetcoverQuestionsFail"),
    "a full store": ({"setcover_store_reserved_bytes": "400x30"}, "SetcoverStoreIsNearlyFull"),
    "a full queue": ({errors(429): "0+5x30"}, "SetcoverTurnsRequestsAway"),
}


def scraped(series, replica):
    """Each replica of the API reports the whole service."""
    name, _, labels = series.removesuffix("}").partition("{")
    return f'{name}{{job="setcover",instance="{replica}",{labels}}}'


@pytest.mark.parametrize("case", CASES)
def test_only_the_right_alert_fires(program, tmp_path, case):
    changes, alert = CASES[case]
    inputs = [
        {"series": scraped(series, replica), "values": values}
        for series, values in (HEALTHY | changes).items()
        for replica in "ab"
    ]
    firing = {
        "expr": 'group by (alertname) (ALERTS{alertstate="firing"})',
        "eval_time": "30m",
        "exp_samples": [{"labels": f'{{alertname="{alert}"}}', "value": 1}] if alert else [],
    }
    test = {"interval": "1m", "input_series": inputs, "promql_expr_test": [firing]}
    (tmp_path / "test.yml").write_text(yaml.safe_dump({"rule_files": [str(ALERTS)], "tests": [test]}))
    command = [program("promtool"), "test", "rules", tmp_path / "test.yml"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_prometheus_takes_the_configuration(program):
    subprocess.run([program("promtool"), "check", "config", ROOT / "deploy/prometheus.yml"], check=True)


def test_the_alerts_name_series_that_exist_from_the_start(service):
    named = set(re.findall(r'setcover_\w+(?:\{\w+="\w+"\})?', ALERTS.read_text()))
    lines = service.call("GET", "/metrics").body.decode().splitlines()
    assert questions("late") in named
    assert [name for name in named if not any(line.startswith((f"{name} ", f"{name}{{")) for line in lines)] == []
