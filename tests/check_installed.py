"""Checks an installed ghmm[serve], such as a fresh wheel, without pytest. Usage: python tests/check_installed.py"""

import importlib
import json
import pkgutil
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

import ghmm.kernels
from ghmm.hmm import HMM
from serve.running_server import RunningServer

TYPED, CORRECTED = "Teh quivk vrown fox swam to the cora lreef.", "The quick brown fox swam to the coral reef."


def main():
    for kernel in pkgutil.iter_modules(ghmm.kernels.__path__, "ghmm.kernels."):
        importlib.import_module(kernel.name)
    assert subprocess.check_output([sys.executable, "-m", "ghmm", "correct", TYPED], text=True).strip() == CORRECTED

    tagger = HMM.from_labelled([("abcde", "vwxyz")])
    assert tagger.baum_welch(["abcde"])[0].viterbi("abcde")[0] == list("vwxyz")

    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "shop.ghmm")
        ghmm.load("en-query").with_words(["zorblet"]).save(model)
        with RunningServer("--model", model) as server:
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            answer = json.load(fetch(f"{server.url}correct", b'{"text": "zorblte charger"}'))
            assert answer["corrected"] == "zorblet charger"
            assert b"<title>ghmm" in fetch(server.url).read()
            assert b"ghmm_texts_changed_total 1" in fetch(f"{server.url}metrics").read()
    print(f"ok: {Path(ghmm.__file__).parent}")


if __name__ == "__main__":
    main()
