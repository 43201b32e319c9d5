"""Finds the folder of a pretrained model: on disk, in Hugging Face's cache, or by downloading it."""

import re
from http import HTTPStatus
from importlib.util import find_spec
from pathlib import Path

from ghmm import GhmmError

_PACKAGES = ("torch", "transformers")
_HUB_NAME = re.compile(r"(\w[\w.-]{0,95}/)?\w[\w.-]{0,95}", re.ASCII)
_CONFIG, _WEIGHTS = "config.json", "model.safetensors"
# Data alone: no code and no pickle.
_TOKENIZER_FILES = ("tokenizer.json", "vocab.txt", "vocab.json", "sentencepiece.bpe.model", "spiece.model", "spm.model")
_OPTIONAL_FILES = ("tokenizer_config.json", "special_tokens_map.json", "added_tokens.json", "merges.txt")


def require_extra() -> None:
    """Raises a GhmmError unless the extra `neural` is installed."""
    if missing := [package for package in _PACKAGES if find_spec(package) is None]:
        raise GhmmError(f"it needs {' and '.join(missing)}: pip install 'ghmm[neural]'")


def model_folder(model: str, *, may_download: bool) -> Path:
    """The folder that `model` is, or that holds the Hugging Face model of that name. A cached one needs no network."""
    if re.match(r"[/\\]{2}", model):  # on Windows, even a look at such a path logs in to its host
        raise GhmmError(f"{model!r:.100} is a network path; copy the model to a local folder")
    folder = Path(model).expanduser()
    if _is_folder(folder):
        if not _is_complete(folder):
            raise GhmmError(f"the folder {model!r} needs {_CONFIG}, a tokenizer and {_WEIGHTS}; see save_pretrained")
        return folder.resolve()
    if not _HUB_NAME.fullmatch(model):
        raise GhmmError(f"{model!r:.100} is neither a folder nor a Hugging Face name like 'FacebookAI/roberta-base'")

    from huggingface_hub import try_to_load_from_cache

    config = try_to_load_from_cache(model, _CONFIG)
    if isinstance(config, str) and _is_complete(Path(config).parent):
        return Path(config).parent
    if not may_download:
        raise GhmmError(f"{model!r} is not on this machine; to download it, run: hf download {model}")
    return _download(model)


def weight_files(folder: Path) -> list[Path]:
    """The model's weights, in one file or in shards."""
    if (folder / _WEIGHTS).is_file():
        return [folder / _WEIGHTS]
    return sorted(path for path in folder.glob("model-*.safetensors") if path.is_file())


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # such as a name that is too long
        return False


def _is_complete(folder: Path) -> bool:
    has_tokenizer = any((folder / name).is_file() for name in _TOKENIZER_FILES)
    return (folder / _CONFIG).is_file() and has_tokenizer and bool(weight_files(folder))


def _download(model: str) -> Path:
    """The weights come last, so that a download that was cut short does not look complete."""
    from huggingface_hub import errors, hf_hub_download, logging

    def download(name: str) -> Path | None:
        try:
            return Path(hf_hub_download(model, name))
        except errors.RemoteEntryNotFoundError:
            return None
        except errors.LocalEntryNotFoundError as error:  # a mirror's plain 404 is reported as a failed connection
            cause = error.__cause__
            if isinstance(cause, errors.HfHubHTTPError) and cause.response.status_code == HTTPStatus.NOT_FOUND:
                return None
            raise

    verbosity = logging.get_verbosity()
    logging.set_verbosity_error()  # it would print two lines for each retry
    try:
        config = download(_CONFIG)
        if config is not None:
            for name in (*_OPTIONAL_FILES, *_TOKENIZER_FILES, _WEIGHTS):
                download(name)
    except errors.RepositoryNotFoundError:
        config = None
    except Exception as error:  # the hub's client lets those of its HTTP library through
        advice = "check the name and the network, or give the folder of a copy as `model`"
        raise GhmmError(f"cannot download {model!r} ({type(error).__name__}); {advice}") from error
    finally:
        logging.set_verbosity(verbosity)
    if config is None:
        raise GhmmError(f"Hugging Face has no model {model!r}; check the name, or log in if the model is private")
    if not _is_complete(config.parent):
        advice = "convert it with save_pretrained, and give that folder"
        raise GhmmError(f"{model!r} lacks a tokenizer or {_WEIGHTS}, and pickled weights are never loaded; {advice}")
    return config.parent
