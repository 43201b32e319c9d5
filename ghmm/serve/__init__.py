"""A corrector over HTTP, with one page. Needs the extra `serve`."""

from ghmm.errors import GhmmError

try:
    import fastapi  # noqa: F401
    import uvicorn  # noqa: F401
except ImportError as error:
    raise GhmmError(f"serving needs FastAPI and uvicorn ({error}); run: pip install 'ghmm[serve]'") from error

from ghmm.serve.app import create_app

__all__ = ["create_app"]
