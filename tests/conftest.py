import pytest


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """No test reads or writes the user's cache of language tables."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GHMM_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
