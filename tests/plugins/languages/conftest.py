from itertools import islice

import pytest

from ghmm_languages import building, loading, word_lists


@pytest.fixture(scope="module")
def shorten_lists(tmp_path_factory):
    """A function that cuts wordfreq's lists to so many entries. What is built from them gets a cache of its own.

    The languages' dictionaries take seconds to read, so they are left out unless they are asked for.
    """
    pytest.importorskip("wordfreq")
    whole, dictionary_version = word_lists.listed_entries, loading.dictionary_version
    with pytest.MonkeyPatch.context() as patch:

        def shorten(length, dictionaries=False):
            patch.setattr(word_lists, "listed_entries", lambda code, size=None: islice(whole(code, "small"), length))
            patch.setattr(loading, "dictionary_version", dictionary_version if dictionaries else lambda code: "")
            patch.setenv("GHMM_CACHE", str(tmp_path_factory.mktemp("cache")))
            building.english_frequencies.cache_clear()

        yield shorten
    building.english_frequencies.cache_clear()
