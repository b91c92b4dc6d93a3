"""The input formats of `parse`. Each cuts a file into jobs, which any thread may then do."""

import json
import re
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from srbase import Block, Guesses, InputError, Stream, composed, read_blocks, whole_paragraphs
from srparse.cli.jobs import SHORT, Job, Results, ShortJob
from srparse.documents import Notes, Piece, Reader, good_pieces, note_of_guesses
from srparse.parsing import Model, Parse, Search, batches, check_required, unknown_tags
from srparse.text import Segments
from srparse.trees import (
    MAX_WORDS,
    Sentence,
    TreebankWarnings,
    brackets,
    lines_in,
    look_for_conllu,
    parsed,
    read_sentences,
    read_trees,
)

_WORD = re.compile(r"\S+", re.ASCII)


@dataclass(frozen=True)
class Input:
    model: Model
    search: Search
    k: int
    plain_brackets: bool
    names_text_files: bool  # as documents
    file: Stream
    name: str
    reader: Reader
    # These gather what is to be warned of, once for all inputs.
    noticed: TreebankWarnings
    unknown_tags: set[str]
    notes: Notes

    def documents(self) -> Iterator[Job]:
        """Raw text in any format that corpora come in."""
        if self.reader.format_of(self.file, self.name) == "text":
            return self.text()
        pieces = good_pieces(self.reader.read(self.file, self.name), self.notes)
        return (self._job_on(piece.text, partial(self._parse_piece, piece)) for piece in pieces)

    def text(self) -> Iterator[Job]:
        return self._raw(whole_paragraphs(self._blocks()), by_line=False)

    def lines(self) -> Iterator[Job]:
        return self._raw(self._blocks(), by_line=True)

    def tokens(self) -> Iterator[Job]:
        if not self.plain_brackets:
            return self._each_line(lambda line: self._parse([batches.prepare(_WORD.findall(line))]))
        return (partial(self._tokens_to_brackets, block) for block in self._blocks())

    def tagged(self) -> Iterator[Job]:
        def parse(line: str) -> list[list[Parse]]:
            items = [item.rpartition("/") for item in _WORD.findall(line)]
            if bad := next((item for item in items if not all(item)), None):
                raise InputError(f"{''.join(bad)[:40]!r} is not word/TAG")
            sentence = batches.prepare([item[0] for item in items], [item[2] for item in items])
            self.unknown_tags.update(unknown_tags(self.model, sentence.tags))
            return self._parse([sentence])

        return self._each_line(parse)

    def jsonl(self) -> Iterator[Job]:
        def parse(line: str) -> list[list[Parse]]:
            try:
                record = json.loads(line) if line.strip() else {"words": []}
            except (ValueError, RecursionError) as error:
                raise InputError(f"is not JSON ({error})") from None
            lists = isinstance(record, dict) and all(
                isinstance(record.get(key) or [], list) for key in ("tags", "require")
            )
            if not lists or not isinstance(record.get("words"), list):
                raise InputError(
                    'needs an object with a list of "words", and perhaps of "tags" and "require"; '
                    "for documents of raw text, give --format jsonl in place of --from"
                )
            sentence = batches.prepare(record["words"], record.get("tags"))
            self.unknown_tags.update(unknown_tags(self.model, sentence.tags))
            required = check_required(record.get("require") or [], sentence.size)
            return batches.parse_sentences(self.model, [sentence], self.search, self.k, required)

        return self._each_line(parse)

    def trees(self) -> Iterator[Job]:
        if parsed.is_part(self.name):
            return (partial(self._parse, batch) for batch in batches.batched(t.words for t in read_trees(self.name)))
        is_conllu, blocks = look_for_conllu(self._composed_blocks())
        if is_conllu:
            return self._sentences_in(blocks)
        trees = self.model.language.read(lines_in(blocks), self.name, self.noticed)
        return (partial(self._parse, batch) for batch in batches.batched(tree.words for _, tree in trees))

    def conllu(self) -> Iterator[Job]:
        return self._sentences_in(self._composed_blocks())

    def _sentences_in(self, conllu: Iterator[Block]) -> Iterator[Job]:
        """Only the words are parsed. The comments, multiword tokens and MISC go to the output as they are."""
        waiting: deque[Sentence] = deque()

        def forms() -> Iterator[list[str]]:
            for _, sentence in read_sentences(lines_in(conllu), self.name, needs_heads=False):
                waiting.append(sentence)
                yield [word.form for word in sentence.words]

        def job(batch: list[batches.Sentence], given: list[Sentence]) -> Results:
            results = self._parse(batch)
            for parses, sentence in zip(results, given, strict=True):
                for parse in parses:
                    parse._given_sentence = sentence
            return results

        return (partial(job, batch, [waiting.popleft() for _ in batch]) for batch in batches.batched(forms()))

    def _blocks(self) -> Iterator[Block]:
        guesses = Guesses()
        try:
            yield from read_blocks(self.file, self.name, self.reader.encoding, guesses=guesses)
        finally:
            if guesses.lines:
                self.notes.add(note_of_guesses(guesses, self.name))

    def _composed_blocks(self) -> Iterator[Block]:
        return (Block(block.line, composed(block.text)) for block in self._blocks())

    def _parse(self, sentences: list[batches.Sentence]) -> list[list[Parse]]:
        return batches.parse_sentences(self.model, sentences, self.search, self.k)

    def _tokens_to_brackets(self, block: Block) -> bytes:
        lines = _spaced_singly(brackets.unescape(composed(block.text)).encode())
        if len(block.text) > MAX_WORDS:
            for number, line in enumerate(lines.split(b"\n"), block.line):
                with self._at(number):
                    batches.check_length(line.count(b" ") + 1)
        return batches.decode_given(self.model, lines, self.search).lines

    def _each_line(self, parse: Callable[[str], list[list[Parse]]]) -> Iterator[Job]:
        def job(block: Block) -> list[list[Parse]]:
            results: list[list[Parse]] = []
            for number, line in enumerate(composed(block.text).split("\n")[:-1], block.line):
                try:
                    results += parse(line)
                except InputError as error:
                    raise PartlyDone(f"{self.name}, line {number}: {error}", results) from None
            return results

        return (partial(job, block) for block in self._blocks())

    def _raw(self, blocks: Iterator[Block], *, by_line: bool) -> Iterator[Job]:
        def job(block: Block, base: int) -> Results:
            tokenizer = self.model.tokenizer
            segments = tokenizer.segment_lines(block.text) if by_line else tokenizer.segment(block.text)
            sizes = segments.bounds[1:] - segments.bounds[:-1]
            if sizes.max(initial=0) > MAX_WORDS:
                start = segments.starts[segments.bounds[sizes.argmax()]]
                with self._at(block.line + block.text.count("\n", 0, start)):
                    batches.check_length(sizes.max())
            results = self._parse_segments(block.text, segments, base)
            return _in_document(results, self.name) if self.names_text_files else results

        base = 0
        for block in blocks:
            yield partial(job, block, base) if by_line else self._job_on(block.text, partial(job, block, base))
            base += len(block.text)

    def _job_on(self, text: str, job: Job) -> Job:
        """Text from a pipe never waits for more, since its writer may be waiting for the answer."""
        if len(text) >= SHORT or not self.file.seekable():
            return job
        return ShortJob(text, job, self._parse_text if self.plain_brackets else None)

    def _parse_text(self, text: str) -> Results:
        return self._parse_segments(text, self.model.tokenizer.segment(text), 0)

    def _parse_piece(self, piece: Piece) -> Results:
        try:
            results = self._parse_segments(piece.text, self.model.tokenizer.segment(piece.text), piece.offset)
        except InputError as error:
            raise InputError(f"{self.name}, document {piece.document}: {error}") from None
        return _in_document(results, piece.document)

    def _parse_segments(self, text: str, segments: Segments, base: int) -> Results:
        if not self.plain_brackets:
            return batches.parse_segments(self.model, text, segments, self.search, self.k, base)
        batches.check_length(int((segments.bounds[1:] - segments.bounds[:-1]).max(initial=0)))
        return self.model.decode(batches.core_lines(segments.lines), self.search).lines

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.name}, line {line}: {error}") from None


def _spaced_singly(lines: bytes) -> bytes:
    """With one space between words, and none around them. Most files are so already."""
    if b"  " not in b" " + lines.replace(b"\n", b" ") and not any(space in lines for space in b"\t\r\f\v"):
        return lines
    return b"".join([b" ".join(line.split()) + b"\n" for line in lines.split(b"\n")[:-1]])


def _in_document(results: Results, document: str) -> Results:
    for parses in results if isinstance(results, list) else ():
        for parse in parses:
            parse._document = document
    return results


class PartlyDone(InputError):
    """A bad line, with the results of its job's earlier lines."""

    def __init__(self, message: str, results: Results) -> None:
        super().__init__(message)
        self.results = results


FORMATS: dict[str, Callable[[Input], Iterator[Job]]] = {
    "text": Input.text,
    "lines": Input.lines,
    "tokens": Input.tokens,
    "tagged": Input.tagged,
    "trees": Input.trees,
    "conllu": Input.conllu,
    "jsonl": Input.jsonl,
}
