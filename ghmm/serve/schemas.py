"""What requests and answers hold."""

from collections.abc import Hashable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from ghmm.engine.long_texts import PIECE_LENGTH
from ghmm.limits import MAX_K
from ghmm.results import Suggestion

MAX_TEXTS = 1000
MAX_EXPLAINED_LENGTH = 1000
MAX_SUGGESTED_LENGTH = 1_000_000  # k times the characters sent, which bounds the size of the answer
# Roughly how many times as long as correcting a text it takes to draw it, or to explain it.
_TRELLIS_COST, _EXPLANATION_COST = 5, 10


def _whole_characters(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise ValueError(f"a lone surrogate at offset {error.start} is not a character") from None
    return text


_Text = Annotated[str, AfterValidator(_whole_characters)]


class Request(BaseModel):
    """The body of a POST."""

    model_config = ConfigDict(strict=True, extra="forbid", json_schema_extra={"examples": [{"text": "Teh quivk fox"}]})

    @property
    def cost(self) -> int:
        """An estimate of the work, in characters to correct. It decides which queue the request joins."""
        raise NotImplementedError

    @property
    def batch_settings(self) -> Hashable:
        """What requests must have in common to be answered by one call."""
        return None


class CorrectRequest(Request):
    """Either `text` or `texts`."""

    text: _Text | None = None
    texts: list[_Text] | None = Field(None, max_length=MAX_TEXTS)
    min_confidence: float = Field(
        0.0, ge=0, le=1, allow_inf_nan=False, description="`corrected` has only the edits that are this sure."
    )

    @property
    def all_texts(self) -> list[str]:
        """The texts, however they were sent."""
        return (self.texts or []) if self.text is None else [self.text]

    @property
    def cost(self) -> int:
        return sum(len(text) + 1 for text in self.all_texts)

    @property
    def batch_settings(self) -> Hashable:
        return self.min_confidence

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.text is None) == (self.texts is None):
            raise ValueError('send either "text" or "texts"')
        return self


class SuggestRequest(CorrectRequest):
    """Either `text` or `texts`. `k` times their characters may be 1,000,000 at most."""

    k: int = Field(5, ge=1, le=MAX_K, description="The most readings to give for each text.")

    @property
    def cost(self) -> int:
        return self.k * super().cost

    @property
    def batch_settings(self) -> Hashable:
        return self.min_confidence, self.k

    @model_validator(mode="after")
    def _bounded_answer(self) -> Self:
        if (length := self.k * sum(map(len, self.all_texts))) > MAX_SUGGESTED_LENGTH:
            raise ValueError(
                f"k times the characters sent is {length:,}, over the limit of {MAX_SUGGESTED_LENGTH:,}; "
                "lower k or send less text"
            )
        return self


class TrellisRequest(Request):
    """One text to draw."""

    text: _Text = Field(max_length=PIECE_LENGTH)

    @property
    def cost(self) -> int:
        return _TRELLIS_COST * len(self.text)


class ExplainRequest(Request):
    """One text, and perhaps the reading that was expected."""

    text: _Text = Field(max_length=MAX_EXPLAINED_LENGTH)
    versus: _Text | None = Field(
        None, max_length=MAX_EXPLAINED_LENGTH, description="A respelling of `text`. The answer says why it lost."
    )

    @property
    def cost(self) -> int:
        return _EXPLANATION_COST * (len(self.text) + len(self.versus or ""))


class Correction(BaseModel):
    """A text and its best reading."""

    typed: str
    corrected: str


class Readings(Correction):
    """A text and its readings, best first. Offsets count Unicode code points of `typed`."""

    suggestions: list[Suggestion]


class CorrectionList(BaseModel):
    """The answer to `texts`, in their order."""

    results: list[Correction]


class ReadingsList(BaseModel):
    """The answer to `texts`, in their order."""

    results: list[Readings]


class Health(BaseModel):
    """The model is loaded and the server answers."""

    status: Literal["ok"]
    version: str
    model: str | None = Field(description="The model's name or path, as it was given.")
    checksum: str | None = Field(description="The SHA-256 of the model being served, as a model file.")


class Problem(BaseModel):
    """Why a request failed."""

    detail: str
