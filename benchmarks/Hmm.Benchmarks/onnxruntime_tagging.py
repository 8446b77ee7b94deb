"""Prints the CPU time that tagging a file takes: onnxruntime_tagging.py FILE EXPORT BATCH, a token a line."""
import os
import sys
import time

os.environ.update(ORT_DISABLE_TELEMETRY="1", TOKENIZERS_PARALLELISM="false")

import numpy
import onnxruntime
from tokenizers import Tokenizer

with open(sys.argv[1], encoding="utf-8") as text:
    sentences = [block.split() for block in text.read().split("\n\n")]
export, size = sys.argv[2], int(sys.argv[3])
options = onnxruntime.SessionOptions()
options.intra_op_num_threads = options.inter_op_num_threads = 1
session = onnxruntime.InferenceSession(f"{export}/model.onnx", options, providers=["CPUExecutionProvider"])
names = [given.name for given in session.get_inputs()]
tokenizer = Tokenizer.from_file(f"{export}/tokenizer.json")
tokenizer.no_padding()
tokenizer.enable_truncation(512)

# Sentences of a like length share a batch, so that little of it is padding.
started = time.process_time()
pieces = sorted((tokenizer.encode(words, is_pretokenized=True).ids for words in sentences), key=len)
for first in range(0, len(pieces), size):
    batch = pieces[first : first + size]
    ids = numpy.zeros((len(batch), len(batch[-1])), numpy.int64)
    inputs = {"input_ids": ids, "attention_mask": ids.copy(), "token_type_ids": ids.copy()}
    for row, own in enumerate(batch):
        ids[row, : len(own)] = own
        inputs["attention_mask"][row, : len(own)] = 1
    session.run(["logits"], {name: inputs[name] for name in names})[0].argmax(axis=2)
print(time.process_time() - started)
