"""Makes up tables in the forms that labs use, each with its true volumes."""

from benchmarks.made_tables.forms import FORMS
from benchmarks.made_tables.saving import saved
from benchmarks.made_tables.study import Case, Study


def made_table(seed):
    """Return the table of that seed. Most of it is usual, so that a failure has few suspects."""
    study = Study(seed)
    form = study.chance.choices(list(FORMS), FORMS.values())[0]
    study.traits.append(f"form: {form.__name__}")
    files = saved(study, form(study))
    return Case(str(seed), files, study.options, study.volumes, study.length, study.traits)
