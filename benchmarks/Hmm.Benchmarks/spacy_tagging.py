"""Prints the CPU time that spaCy's small English tagger takes: spacy_tagging.py FILE, a token a line."""
import sys
import time

import spacy
from spacy.tokens import Doc

nlp = spacy.load("en_core_web_sm", enable=["tok2vec", "tagger"])
with open(sys.argv[1], encoding="utf-8") as text:
    documents = [Doc(nlp.vocab, words=block.split()) for block in text.read().split("\n\n")]

started = time.process_time()
assert all(document.has_annotation("TAG") for document in nlp.pipe(documents))
print(time.process_time() - started)
