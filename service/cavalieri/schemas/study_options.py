"""The options that a study has however its stacks arrive: as JSON, as tables or as images."""

from pydantic import Field, StrictBool

from cavalieri.schemas.base import Accept, Request


class StudyOptions(Request):
    """What to do with the stacks of a study, once they are known."""

    pool_noise: StrictBool = True
    """Whether the stacks inform each other's inferred tracing error. If false, each stands alone,
    as in a batch."""
    accept: Accept = Field(default_factory=list)
    """The code of a warning that you have checked and found harmless. It stays in the reply,
    marked `accepted`, and no number changes. Repeat it for several."""
