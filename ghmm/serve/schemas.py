"""What requests and answers hold."""

from collections.abc import Hashable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ghmm.engine.long_texts import PIECE_LENGTH
from ghmm.engine.text_options import TextOptions
from ghmm.errors import GhmmError
from ghmm.limits import MAX_K
from ghmm.model import require_typo_rate
from ghmm.results import Suggestion

MAX_TEXTS = 1000
MAX_KEPT_WORDS = 10_000
MAX_EXPLAINED_LENGTH = 1000
MAX_COMPLETED_LENGTH, MAX_COMPLETIONS = 1000, 100
MAX_SUGGESTED_LENGTH = 1_000_000  # k times the characters sent, which bounds the size of the answer
# Roughly how many times as long as correcting a text it takes to draw it, or to explain it.
_TRELLIS_COST, _EXPLANATION_COST = 5, 10
_KEPT_CHARACTERS_PER_COST = 4  # kept words are only cut into tokens


def _whole_characters(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise ValueError(f"a lone surrogate at offset {error.start} is not a character") from None
    return text


def _typo_rate(rate: object) -> object:
    """One message for a bad rate, in place of one for each type that it might have had."""
    try:
        require_typo_rate(rate)
    except (GhmmError, OverflowError):
        raise ValueError('must be a number from 0 to 1, or "auto"') from None
    return rate


_Text = Annotated[str, AfterValidator(_whole_characters)]
_Share = Annotated[float, Field(ge=0, le=1)]
_TypoRate = Annotated[_Share | Literal["auto"] | None, BeforeValidator(_typo_rate)]


class Request(BaseModel):
    """The body of a POST."""

    model_config = ConfigDict(strict=True, extra="forbid", json_schema_extra={"examples": [{"text": "Teh quivk fox"}]})

    model: _Text | None = Field(None, description="The name of one of the models that /health lists.")

    @property
    def cost(self) -> int:
        """An estimate of the work, in characters to correct. It decides which queue the request joins."""
        raise NotImplementedError

    @property
    def batch_settings(self) -> Hashable:
        """What requests for one model must have in common to be answered by one call."""
        return None


class CorrectRequest(Request):
    """Either `text` or `texts`."""

    text: _Text | None = None
    texts: list[_Text] | None = Field(None, max_length=MAX_TEXTS)
    min_confidence: float = Field(
        0.0, ge=0, le=1, allow_inf_nan=False, description="`corrected` has only the edits that are this sure."
    )
    keep: list[_Text] | None = Field(
        None, max_length=MAX_KEPT_WORDS, description="Words to leave as typed, in any case. Each word of a phrase is."
    )
    typo_rate: _TypoRate = Field(
        None, description="The share of words expected to be wrong, in place of the model's. Higher is bolder."
    )

    @property
    def options(self) -> TextOptions | None:
        """What holds for this request's texts, and for no others in their batch."""
        if not self.keep and self.typo_rate is None:
            return None
        return TextOptions(frozenset(self.keep or ()), self.typo_rate)

    @property
    def all_texts(self) -> list[str]:
        """The texts, however they were sent."""
        if self.text is not None:
            return [self.text]
        return self.texts or []

    @property
    def cost(self) -> int:
        texts_cost = sum(len(text) + 1 for text in self.all_texts)
        return texts_cost + sum(map(len, self.keep or ())) // _KEPT_CHARACTERS_PER_COST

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


class CompleteRequest(Request):
    """What has been typed so far. Unless it ends in a space or a sign, its last word may be unfinished."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"text": "cordless vaccu"}]})

    text: _Text = Field(max_length=MAX_COMPLETED_LENGTH)
    k: int = Field(5, ge=1, le=MAX_COMPLETIONS, description="The most readings to give.")

    @property
    def cost(self) -> int:
        return self.k * (len(self.text) + 1)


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
    """The models are loaded and the server answers."""

    status: Literal["ok"]
    version: str
    model: str | None = Field(description="The name of the model that answers a request that names none.")
    checksum: str | None = Field(description="The SHA-256 of that model, as a model file.")
    models: dict[str, str | None] = Field(description="The checksum of each model, by its name.")


class Readiness(BaseModel):
    """The server takes requests."""

    status: Literal["ready"]


class Problem(BaseModel):
    """Why a request failed."""

    detail: str
