"""`gpsg lsp`, driven by a real client."""

import asyncio
import os

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import ClientServerConfig, LanguageClient

pytestmark = pytest.mark.asyncio

FILES = {
    "main.gpsg": """category S, NP, V.
feature NUM: sg, pl.
feature PAS: bool.
feature SLASH: category.
start S.
rule clause: S -> NP[NUM=?n], V[NUM=?n].
metarule passive: S[-PAS] -> V, NP => S[+PAS] -> V.
include "parts/wörter.gpsg".
""",
    # Before the names stand a letter of two UTF-16 units, and one of two code points.
    "parts/wörter.gpsg": """paradigm verb: stem: [pl]; stem + "s": [NUM=sg].\r
stem "sing": V verb.\r
word "𝔄", "e\u0301": NP[NUM=sg, ~SLASH]. # NP\r
""",
    "main.suite": "𝔄 sings\n𝔄 sing\n*𝔄 sings\n",
    "de-en.trs": """from de to en.
include "level.trs" with any as de.
include "level.trs" with any as en.
rule general: de:n(?w) => en:n(?w).
rule law: de:n("Gericht") => en:n("court").
rule food: de:n("Gericht") => en:n("dish").
""",
    "level.trs": "category any:n[num](word).\n",
    "g.fcfg": "% start S\nS -> NP[NUM=?n] VP[NUM=?n]/NP\nNP[NUM=sg, SEM=<NP(x) -> rain>] -> 'NP'\n",
}
PARTS = "parts/wörter.gpsg"


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder, self.texts = client, folder, dict(FILES)

    def uri(self, name):
        return (self.folder / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def at(self, name, before):
        """The position just after the first `before`."""
        lines = self.texts[name][: self.texts[name].index(before) + len(before)].split("\n")
        return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)

    def open(self, name):
        item = types.TextDocumentItem(self.uri(name), "gpsg", 1, self.texts[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def type(self, name, old, new):
        assert old in self.texts[name]
        self.texts[name] = self.texts[name].replace(old, new)
        change = types.TextDocumentContentChangeWholeDocument(self.texts[name])
        document = types.VersionedTextDocumentIdentifier(version=2, uri=self.uri(name))
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def findings(self, name, wanted):
        """The diagnostics of a file, once they are as wanted."""
        for _ in range(3000):
            found = self.client.diagnostics.get(self.uri(name))
            if found is not None and wanted(found):
                return found
            await asyncio.sleep(0.02)
        raise AssertionError(self.client.diagnostics)

    def edited(self, name, edits):
        lines = [line.encode("utf-16-le") for line in self.texts[name].split("\n")]
        for edit in reversed(edits):
            start, end = edit.range.start, edit.range.end
            line, new = lines[start.line], edit.new_text.encode("utf-16-le")
            lines[start.line] = line[: 2 * start.character] + new + line[2 * end.character :]
        return "\n".join(line.decode("utf-16-le") for line in lines)

    async def rename(self, name, before, new):
        parameters = types.RenameParams(
            text_document=self.document(name), position=self.at(name, before), new_name=new
        )
        changes = (await self.client.text_document_rename_async(parameters)).changes
        return {
            it: self.edited(it, changes[self.uri(it)]) for it in FILES if self.uri(it) in changes
        }

    async def hover(self, name, before):
        parameters = types.HoverParams(self.document(name), self.at(name, before))
        return (await self.client.text_document_hover_async(parameters)).contents.value

    async def complete(self, name, before):
        parameters = types.CompletionParams(self.document(name), self.at(name, before))
        return [it.label for it in await self.client.text_document_completion_async(parameters)]


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[os.getenv("GPSG", "gpsg"), "lsp"]))
async def client(lsp_client: LanguageClient):
    capabilities = pytest_lsp.client_capabilities("neovim")
    await lsp_client.initialize_session(types.InitializeParams(capabilities=capabilities))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    (tmp_path / "my grammar/parts").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / "my grammar" / name).write_bytes(text.encode())
    return Editor(client, tmp_path / "my grammar")


def errors(found):
    return [it for it in found if it.severity == types.DiagnosticSeverity.Error]


async def test_an_error_in_an_unsaved_included_file_comes_and_goes(editor):
    editor.open(PARTS)
    editor.type(PARTS, "NUM=sg, ~", "NUN=sg, ~")
    (error,) = errors(await editor.findings(PARTS, errors))
    assert error.range == types.Range(editor.at(PARTS, ": NP["), editor.at(PARTS, "NUN"))
    assert "did you mean `NUM`?" in error.message
    editor.type(PARTS, "NUN", "NUM")
    await editor.findings(PARTS, lambda found: not errors(found))


async def test_an_edit_to_the_root_shows_in_a_file_that_is_not_open(editor):
    editor.open("main.gpsg")
    editor.type("main.gpsg", "feature SLASH: category.", "rule V -> V.")
    assert "SLASH" in errors(await editor.findings(PARTS, errors))[0].message
    editor.type("main.gpsg", "start S.", "start S. feature SLASH: category.")
    found = await editor.findings("main.gpsg", lambda found: found)
    assert {it.severity for it in found} == {types.DiagnosticSeverity.Warning}


async def test_a_definition_is_found_across_an_include_in_spite_of_errors(editor):
    editor.open(PARTS)
    editor.type(PARTS, 'stem "sing"', 'word ] [ "\nstem "sing"')
    parameters = types.DefinitionParams(editor.document(PARTS), editor.at(PARTS, "NP[NU"))
    (found,) = await editor.client.text_document_definition_async(parameters)
    assert found.uri == editor.uri("main.gpsg")
    assert found.range.start == editor.at("main.gpsg", "feature ")


async def test_references(editor):
    context = types.ReferenceContext(include_declaration=False)
    parameters = types.ReferenceParams(
        context=context,
        text_document=editor.document("main.gpsg"),
        position=editor.at("main.gpsg", "feature NU"),
    )
    found = await editor.client.text_document_references_async(parameters)
    assert [it.range.start.line for it in found] == [5, 5, 0, 2]


async def test_a_rename_reaches_across_an_include_and_spares_comments(editor):
    assert await editor.rename(PARTS, ": N", "DP") == {
        "main.gpsg": FILES["main.gpsg"].replace("NP", "DP"),
        PARTS: FILES[PARTS].replace("NP[", "DP["),
    }
    assert await editor.rename("main.gpsg", "rule cl", "sentence") == {
        "main.gpsg": FILES["main.gpsg"].replace("clause", "sentence")
    }


async def test_a_rename_in_the_other_notations(editor):
    assert await editor.rename("de-en.trs", "de:n", "noun") == {
        name: FILES[name].replace(":n", ":noun") for name in ["de-en.trs", "level.trs"]
    }
    assert await editor.rename("g.fcfg", "-> N", "DP") == {
        "g.fcfg": FILES["g.fcfg"].replace("NP[", "DP[").replace("/NP", "/DP")
    }


@pytest.mark.parametrize(
    ("new", "cause"), [("PAS", "in use"), ("a b", "no name"), ("agr", "would not load")]
)
async def test_a_rename_that_would_break_the_grammar_is_refused(editor, new, cause):
    with pytest.raises(JsonRpcException, match=cause):
        await editor.rename("main.gpsg", "feature NU", new)


async def test_hovering(editor):
    assert "sings  V[sg]" in await editor.hover(PARTS, 'stem "si')
    assert "S[+PAS] -> V" in await editor.hover("main.gpsg", "metarule pa")
    assert "feature NUM: sg, pl." in await editor.hover(PARTS, "NP[NU")
    rivals = " ".join((await editor.hover("de-en.trs", "rule la")).split())
    assert rivals == "Its defaults: general A default for: none Its alternatives: food"
    assert "1 analysis" in await editor.hover("main.suite", "si")


async def test_completion(editor):
    editor.open(PARTS)
    editor.type(
        PARTS, 'stem "sing"', 'word "a": V[NUM=]. word "b": V[-P]. word "c": N.\nmeta\nstem "sing"'
    )
    assert await editor.complete(PARTS, "V[NUM=") == ["pl", "sg"]
    assert await editor.complete(PARTS, "V[-P") == ["PAS"]
    assert await editor.complete(PARTS, '"c": N') == ["NP"]
    assert await editor.complete(PARTS, "meta") == ["metarule"]
    assert await editor.complete("de-en.trs", "general: de:") == ["n"]


async def test_highlighting_and_the_outline(editor):
    client, document = editor.client, editor.document(PARTS)
    data = (
        await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document))
    ).data
    # On the last line: `word`, two words, a category, a feature, a value, a feature, a comment.
    assert list(data[-40:][3::5]) == [0, 9, 9, 2, 3, 4, 3, 1]
    assert list(data[-40:][2::5]) == [4, 4, 4, 2, 3, 2, 5, 4]
    outline = await client.text_document_document_symbol_async(
        types.DocumentSymbolParams(editor.document("main.gpsg"))
    )
    assert [it.name for it in outline] == "S NP V NUM PAS SLASH clause passive".split()


async def test_a_failing_line_of_a_suite_shows_its_cause(editor):
    editor.open("main.suite")
    clash, accepted = await editor.findings("main.suite", errors)
    assert clash.range.start.line == 1 and "NUM" in clash.message
    assert editor.uri("main.gpsg") in [it.location.uri for it in clash.related_information]
    assert accepted.range.start.line == 2 and "expected 0, found 1" in accepted.message

    editor.open("main.gpsg")
    editor.type("main.gpsg", "V[NUM=?n]", "V")
    await editor.findings("main.suite", lambda found: [it.range.start.line for it in found] == [2])
