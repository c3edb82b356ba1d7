"""Small rule sets and catalogs, written on the fly."""

from gearwise.core.files.text import Upload
from support import job as make_job

HEAD = 'format = 1\nid = "trial"\nextends = "gearbox-base"\n'
ALWAYS = '[checks.always]\nrequire = "part.ratio > 0"\n'
PART = "model,ratio,size,nominal_torque [N*m],efficiency [%]\nG,10,60,100,\n"


def rules(engine, text, head=HEAD):
    return engine.rule_set(Upload("trial.toml", (head + text).encode()))


def table(engine, text, name="parts.csv"):
    return engine.catalog(Upload(name, text.encode()))


def judge(engine, text, job=None, parts=PART):
    """The first candidate under some rules. Its efficiency is unknown."""
    selection = engine.select(
        job or make_job(), [table(engine, parts)], rules(engine, text), maker_only=True
    )
    return selection.candidates[0]


def value(engine, formula, job=None):
    candidate = judge(engine, f'[values.x]\nformula = """{formula} """\n{ALWAYS}', job)
    return candidate.values["x"].value
