import spacy
from spacy.tokens import Doc


def test_the_component_adds_sentences_tags_phrases_and_trees(model, tmp_path):
    blank = spacy.blank("en")
    blank.add_pipe("srparse", config={"model": str(model)})
    blank.to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    doc = Doc(nlp.vocab).from_bytes(nlp("Mice  lack Pax6. The response requires calcium.").to_bytes())
    first, second = doc.sents
    assert str(first._.tree) == "(TOP (S (NP (NNS Mice)) (VP (VBP lack) (NP (NN Pax6))) (. .)))"
    assert [token.tag_ for token in second] == ["DT", "NN", "VBZ", "NN", "."]
    noun_phrases = [span.text for span in doc.spans["constituents"] if span.label_ == "NP"]
    assert noun_phrases == ["Mice", "Pax6", "The response", "calcium"]
    assert len(nlp("").spans["constituents"]) == 0


def test_an_earlier_components_sentences_are_kept(model):
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer", config={"punct_chars": [";"]})
    nlp.add_pipe("srparse", config={"model": str(model)})
    assert [len(sentence._.tree) for sentence in nlp("Mice grew. Cells died; we left").sents] == [6, 2]
