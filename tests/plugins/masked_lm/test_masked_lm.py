"""masked-lm with a real model, the smallest that reads English well."""

import json
import pickle
import shutil
from dataclasses import replace
from math import fsum
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

import ghmm
import ghmm_masked_lm
import tiny
from ghmm.cli import main
from ghmm.testing import check_plugin
from ghmm.toolkit import Component
from ghmm_masked_lm.model_files import model_folder
from ghmm_masked_lm.pieces import Context, Question
from ghmm_masked_lm.rescorer import MaskedLm

NEEDS_EXTRA = "needs PyTorch and transformers: pip install '.[neural]'"
torch = pytest.importorskip("torch", reason=NEEDS_EXTRA)
transformers = pytest.importorskip("transformers", reason=NEEDS_EXTRA)
hub = pytest.importorskip("huggingface_hub", reason=NEEDS_EXTRA)

from ghmm_masked_lm.network import Network, load, read_pretrained  # noqa: E402

MODEL = "distilbert/distilbert-base-uncased"
CORRECTIONS = {
    "He poured the coffee and at down at the table.": "He poured the coffee and sat down at the table.",
    "The doctor told him to take the medicine twice a say.": "The doctor told him to take the medicine twice a day.",
}
TYPED, FIXED = next(iter(CORRECTIONS.items()))


@pytest.fixture(scope="module", autouse=True)
def folder():
    torch.set_num_threads(1)
    MaskedLm.fetch(model=MODEL)
    return model_folder(MODEL, may_download=False)


@pytest.fixture(scope="module")
def corrector():
    return ghmm.load().with_rescorer("masked-lm", model=MODEL)


@pytest.fixture
def downloads(monkeypatch):
    """The names that were asked of a hub that cannot be reached."""
    asked = []

    def download(name, _):
        asked.append(name)
        raise ConnectionError("no route\nto host")

    monkeypatch.setattr(hub, "hf_hub_download", download)
    return asked


@pytest.fixture
def small_folder(folder, tmp_path):
    """An untrained model, for tests of loading."""
    config = transformers.DistilBertConfig(n_layers=1, dim=8, hidden_dim=8, n_heads=1)
    transformers.DistilBertForMaskedLM(config).save_pretrained(tmp_path)
    for name in ("tokenizer.json", "tokenizer_config.json"):
        shutil.copy(folder / name, tmp_path)
    return tmp_path


def test_it_fixes_real_words_that_the_first_pass_leaves(corrector):
    assert list(ghmm.load().correct_many(CORRECTIONS)) != list(CORRECTIONS.values())
    assert list(corrector.correct_many(CORRECTIONS)) == list(CORRECTIONS.values())
    assert corrector.correct(TYPED.upper()) == FIXED.upper()


def test_names_and_rare_words_stay(corrector):
    texts = ["We met Mrs Harte and Jon Smyth in Bathe.", "The wren sat on a withy by the mere.", *CORRECTIONS.values()]
    texts = [text for text in texts if ghmm.load().correct(text) == text]
    assert len(texts) > 3 and list(corrector.correct_many(texts)) == texts


def test_explain_shows_a_proposal_and_its_features(corrector):
    assert ghmm.load().explain(TYPED, versus=FIXED).versus.stage in ("never proposed", "pruned")
    explanation = corrector.explain(TYPED, versus=FIXED)
    winner = explanation.winner
    assert explanation.versus.stage == "won" and winner.shares["masked-lm.fit"] > 0 > winner.shares["error"]
    assert fsum(winner.shares.values()) == pytest.approx(winner.score, abs=1e-3)
    assert "the second pass" in str(explanation)


def test_the_user_s_words_and_bars_hold(corrector):
    assert " sat " not in corrector.without_words(["sat"]).correct(TYPED)
    assert corrector.with_words(["and at down"]).correct(TYPED) == TYPED


def test_an_answer_does_not_depend_on_the_batch(corrector):
    texts = [*CORRECTIONS, "teh", "", "A leter came form the iland.", "thank yuo"]
    for text, together in zip(texts, corrector.suggest_many(texts, k=3), strict=True):
        alone = corrector.suggest(text, 3)
        assert [reading.text for reading in alone] == [reading.text for reading in together]
        assert [reading.score for reading in alone] == pytest.approx([r.score for r in together], abs=1e-4)


def test_it_passes_the_conformance_check():
    check_plugin(ghmm_masked_lm, settings={"masked-lm": {"model": MODEL}}, corrector=tiny.corrector())


def test_a_text_longer_than_the_model_s_limit_and_a_document(corrector):
    filler = "It was 1, 2, 3, 4, 5, 6, 7, 8, 9 or 10. " * 24
    assert corrector.correct(filler + TYPED) == filler + FIXED
    page = "# Morning\n\n{}\n\n```\nand at down\n```\n"
    typed, fixed = (page.format(text.replace(" down", "\ndown")) for text in (TYPED, FIXED))
    assert corrector.with_typo_rate(0.02).correct_document(typed, "markdown") == fixed


@pytest.mark.parametrize(
    "text", [" \n", "12345", "a [MASK] b [SEP]", "we \ud800 go", "猫 🙂 go", "x" * 3000, "İ GO"], ids=range(7)
)
def test_odd_texts_survive(corrector, text):
    assert corrector.correct(text) == ghmm.load().correct(text)


def test_a_text_without_doubt_is_read_once(corrector, folder, monkeypatch):
    network, windows = load(folder, "cpu"), []
    run = network._run
    monkeypatch.setattr(network, "_run", lambda some, length: windows.extend(some) or run(some, length))
    corrector.with_rescorer("masked-lm", model=MODEL, margin=3).correct("Thank you very much.")
    assert len(windows) == 1
    corrector.correct(TYPED)
    assert any(network.splitter.mask in window for window in windows)


def test_log_probabilities_are_the_model_s_own(small_folder):
    model, tokenizer = read_pretrained(small_folder)
    ids = tokenizer("the [MASK] sat down", return_tensors="pt")["input_ids"]
    expected = model.eval()(ids).logits[0, 2].log_softmax(0)[[5, 4937]].tolist()
    question = Question(tuple(ids[0, 1:-1].tolist()), 1, [5, 4937])
    whole, _ = read_pretrained(small_folder)
    whole.get_output_embeddings = lambda: None  # as in a model whose last layer cannot be taken off
    for network in (Network(model, tokenizer, "cpu"), Network(whole, tokenizer, "cpu")):
        assert network.logits([question], normalized=True)[0].tolist() == pytest.approx(expected, abs=1e-4)


def test_a_slot_holds_the_pieces_of_its_word(folder):
    splitter, typed = load(folder, "cpu").splitter, "teh  (zorvath)\n\n cat’s alot"
    edits = [ghmm.Edit(0, 3, "teh", "the", "in-word", 1.0), ghmm.Edit(23, 27, "alot", "a lot", "split", 1.0)]
    context = Context(splitter, typed, edits)
    assert context.pieces == splitter.split("the (zorvath) cat's a lot")[0]
    for word, standing in [("teh", "the"), ("zorvath", "zorvath"), ("cat’s", "cat's"), ("alot", "a lot")]:
        slot = context.slot(typed.index(word), typed.index(word) + len(word))
        assert (
            context.pieces[slot.first : slot.stop] == context.pieces_at(slot, standing) == splitter.split(standing)[0]
        )


def test_it_is_saved_and_pickled_and_works_in_the_command(corrector, tmp_path, downloads):
    small = tiny.corrector().with_rescorer("masked-lm", model=MODEL).with_weights({"masked-lm.fit": 0.3})
    small.save(tmp_path / "model")
    for copy in (ghmm.load(tmp_path / "model"), pickle.loads(pickle.dumps(small))):
        assert copy.suggest("A leter came form the island.") == small.suggest("A leter came form the island.")
    assert CliRunner().invoke(main, ["correct", TYPED, f"--rescorer=masked-lm:model={MODEL}"]).output == f"{FIXED}\n"
    assert downloads == []


def test_tune_refits_its_weights():
    start = tiny.corrector().with_rescorer("masked-lm", model=MODEL)
    tuned = start.tune([("A letter came form the island.",) * 2, *list(tiny.CORRECTIONS.items())[:2]])
    assert tuned.weights["masked-lm.fit"] != start.weights["masked-lm.fit"]


def test_a_model_file_downloads_nothing_but_a_default(tmp_path, downloads, monkeypatch):
    def opened(**settings):
        ghmm.toolkit.write_model(
            replace(tiny.model(), rescorers=(Component("masked-lm", settings),)), tmp_path / "model"
        )
        return ghmm.load(tmp_path / "model")

    monkeypatch.setattr(hub, "try_to_load_from_cache", lambda *_: None)
    with pytest.raises(ghmm.GhmmError, match=r"run: hf download someone/model$"):
        opened(model="someone/model")
    assert downloads == []
    with pytest.raises(ghmm.GhmmError, match=r"^[^\n]*cannot download[^\n]*the network[^\n]*$"):
        opened()
    assert downloads == ["FacebookAI/roberta-base"]


def test_a_wrong_name_is_said_to_be_wrong(monkeypatch):
    def download(*_):
        raise hub.errors.RepositoryNotFoundError.__new__(hub.errors.RepositoryNotFoundError)

    monkeypatch.setattr(hub, "hf_hub_download", download)
    with pytest.raises(ghmm.GhmmError, match="has no model 'someone/model'; check the name"):
        MaskedLm.fetch(model="someone/model")


@pytest.mark.parametrize(
    ("entries", "fault"),
    [
        ({"model_type": "own", "auto_map": {"AutoConfig": "own.Config"}}, "needs code of its own"),
        ({"model_type": "gpt2"}, "no masked language model"),
        ({"n_layers": 2}, "no masked language model"),
        ({"quantization_config": {"quant_method": "fp8"}}, "quantised"),
        ({"auto_map": {"AutoModelForMaskedLM": "own.Model"}, "transformers_weights": "adapter_model.bin"}, None),
    ],
)
def test_a_folder_s_code_is_never_run(small_folder, entries, fault):
    config = small_folder / "config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | entries))
    (small_folder / "own.py").write_text(f"open({str(small_folder / 'ran')!r}, 'w')")
    if fault:
        with pytest.raises(ghmm.GhmmError, match=fault):
            tiny.corrector().with_rescorer("masked-lm", model=small_folder)
    else:
        assert tiny.corrector().with_rescorer("masked-lm", model=small_folder).correct("the harbuor") == "the harbour"
    assert not (small_folder / "ran").exists()


@pytest.mark.parametrize(
    ("settings", "fault"), [({"device": "abacus"}, "try device=cpu"), ({"margin": 99}, "from 0 to")]
)
def test_a_bad_setting_is_named(settings, fault):
    with pytest.raises(ghmm.GhmmError, match=fault):
        tiny.corrector().with_rescorer("masked-lm", model=MODEL, **settings)


def test_a_mirror_may_answer_a_missing_optional_file_with_a_plain_404(monkeypatch):
    folder = model_folder(MODEL, may_download=True)

    def download(_, name):
        if (folder / name).exists():
            return str(folder / name)
        response = SimpleNamespace(status_code=404, headers={}, request=None)
        raise hub.errors.LocalEntryNotFoundError(name) from hub.errors.HfHubHTTPError(name, response=response)

    monkeypatch.setattr(hub, "hf_hub_download", download)
    assert model_folder("someone/mirrored", may_download=True) == folder
