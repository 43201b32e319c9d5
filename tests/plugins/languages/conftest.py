from itertools import islice

import pytest

from ghmm_languages import building, word_lists


@pytest.fixture(scope="module")
def shorten_lists(tmp_path_factory):
    """A function that cuts wordfreq's lists to so many entries. What is built from them gets a cache of its own."""
    pytest.importorskip("wordfreq")
    whole = word_lists.listed_entries
    with pytest.MonkeyPatch.context() as patch:

        def shorten(length):
            patch.setattr(word_lists, "listed_entries", lambda code, size=None: islice(whole(code, "small"), length))
            patch.setenv("GHMM_CACHE", str(tmp_path_factory.mktemp("cache")))
            building.english_frequencies.cache_clear()

        yield shorten
    building.english_frequencies.cache_clear()
