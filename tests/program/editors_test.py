"""The highlighting of .csm files: by Vim itself, and by the rules of the grammar for VS Code."""

import json
import re
import subprocess
import unittest
from typing import Any

from support import PATIENCE, ROOT, ProgramTest

# Under each line, the kind of each character: `k`eyword, `n`ame of a declaration, `t`emporal operator,
# `f`unction, `c`omment, `v`alue, `o`perator, or none.
SAMPLE = """
const DEPTH = 4 // state ltl x: G p
kkkkk       o v ccccccccccccccccccc
input put, do, else, var, count, G, S, ltl, assume, ears, kind: 0..2, żółw1
kkkkk                                                           voov
assume one: !(put & assume) /* when
kkkkkk nnn  o     o         ccccccc
} */ ears keep # any
cccc kkkkkkkkk ccccc
automaton A[i in 0..1] {
kkkkkkkkk n   kk voov
  var slot[k in 0..1]: 0..2 = 0
  kkk        kk voov   voov o v
  state U emits full when var & true {
  kkkkk n kkkkk      kkkk     o vvvv
    -> E[1] when do do level := min(level, count), slot[0] := 1
    oo n v  kkkk    kk       oo fff                     v  oo v
    else -> U when else -> U when put <-> do do for k in 0..1 slot[k] := 0
    kkkk oo n kkkk      oo n kkkk     ooo    kk kkk   kk voov         oo v
    -> U otherwise do
    oo n kkkkkkkkk kk
  }

}

property G: AG (else -> EF[0..2] G | A[ltl U in A[0].U]) & count(i in 0..1: do) > 1
kkkkkkkk n  tt       oo tt voov    o t     t kk ? v      o fffff   kk voov      o v
property p: forall s in {AG var}; s: EX[Q] in init
kkkkkkkk n  kkkkkk   kk  tt          tt    kk kkkk
ltl F[i in 0..1]: G (G -> Y S) & (G S put) & F[0, 2] G[1] U S & (put V G != S) & G
kkk n   kk voov   t    oo t    o    t      o t v  v    v  t   o      t   oo    o
define d: G | X (ltl) ∧ □ ears
kkkkkk n    o         o t
"""
LINES = SAMPLE.split("\n")[1:-1:2]
KINDS = SAMPLE.split("\n")[2::2]

VIM_KINDS = {"Keyword": "k", "Type": "n", "Special": "t", "Function": "f", "Comment": "c", "Operator": "o"}
VIM_KINDS |= {"Number": "v", "Boolean": "v"}
SCOPES = {"keyword.control": "k", "storage": "k", "entity": "n", "keyword.other": "t", "support": "f"}
SCOPES |= {"comment": "c", "keyword.operator": "o", "constant": "v"}

LIST_GROUPS = """
function! Group(line, column)
  let id = synID(a:line, a:column, 1)
  return matchstr(execute('highlight ' . (id ? synIDattr(id, 'name') : 'Normal')), 'links to \\zs\\w*')
endfunction
let rows = map(getline(1, '$'), {i, text -> map(range(strchars(text)),
      \\ {j, _ -> Group(i + 1, byteidx(text, j) + 1)})})
call writefile([json_encode(rows)], 'groups.json')
quit!
"""


class Tokenizer:
    """TextMate's algorithm, for the features that the grammar uses."""

    def __init__(self, grammar: Any) -> None:
        self.repository = grammar["repository"]
        self.open = [grammar]

    def rules(self, holder: Any) -> list[Any]:
        found = []
        for rule in holder.get("patterns", []):
            rule = self.repository[rule["include"][1:]] if "include" in rule else rule
            found += [rule] if "match" in rule or "begin" in rule else self.rules(rule)
        return found

    def kinds(self, line: str) -> str:
        kinds = [" "] * len(line)

        def paint(rule: Any, start: int, end: int) -> None:
            for scope, kind in SCOPES.items():
                if rule.get("name", "").startswith(scope):
                    kinds[start:end] = kind * (end - start)

        at = 0
        while True:
            inner = self.open[-1]
            tries = [(inner["end"], inner)] if "end" in inner else []
            tries += [(rule.get("match") or rule["begin"], rule) for rule in self.rules(inner)]
            hits = [
                (hit, i) for i, (text, _) in enumerate(tries) if (hit := re.compile(text).search(line, at))
            ]
            if not hits:
                paint(inner, at, len(line))
                return "".join(kinds)
            hit, place = min(hits, key=lambda pair: pair[0].start())
            rule = tries[place][1]
            paint(inner, at, hit.start())
            paint(rule, *hit.span())
            at = hit.end()
            if place == 0 and "end" in inner:
                self.open.pop()
                continue
            for group, captured in (rule.get("captures") or rule.get("beginCaptures", {})).items():
                paint(captured, *hit.span(int(group)))
            if "begin" in rule:
                self.open.append(rule)


class Editors(ProgramTest):
    def compare(self, found: list[str]) -> None:
        """A `?` stands where only the model's declarations could tell."""
        self.assertEqual(len(found), len(LINES))
        for line, wanted, kinds in zip(LINES, KINDS, found):
            with self.subTest(line=line):
                self.assertRegex(kinds.rstrip(), "^" + wanted.replace("?", ".") + "$")

    def test_vim(self) -> None:
        self.write("sample.csm", "\n".join(LINES) + "\n")
        start = f"set encoding=utf-8 runtimepath^={ROOT / 'editors/vim'}\nfiletype plugin on\nsyntax on\n"
        words = ["-u", self.write("vimrc", start), "-S", self.write("list.vim", LIST_GROUPS), "sample.csm"]
        subprocess.run(
            ["vim", "-N", "-n", "-i", "NONE", "-es", *words],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            timeout=PATIENCE,
            check=True,
        )
        rows = json.loads(self.read("groups.json"))
        self.compare(["".join(VIM_KINDS.get(group, " ") for group in row) for row in rows])

    def test_vs_code(self) -> None:
        folder = ROOT / "editors/vscode"
        parts = json.loads((folder / "package.json").read_text("utf-8"))["contributes"]
        (language,), (entry,) = parts["languages"], parts["grammars"]
        self.assertEqual((language["extensions"], language["id"]), ([".csm"], entry["language"]))
        self.assertIn("comments", json.loads((folder / language["configuration"]).read_text("utf-8")))
        grammar = json.loads((folder / entry["path"]).read_text("utf-8"))
        self.assertEqual(grammar["scopeName"], entry["scopeName"])
        tokenizer = Tokenizer(grammar)
        self.compare([tokenizer.kinds(line) for line in LINES])

    def test_every_reserved_word_is_highlighted(self) -> None:
        lexer = (ROOT / "frontend/csm/lexer.cpp").read_text("utf-8")
        words = re.findall(r'"(\w+)"', lexer.split("kKeywords")[1].split(";")[0])
        self.assertIn("otherwise", words)
        for file in "vim/syntax/csm.vim", "vscode/syntaxes/csm.tmLanguage.json":
            rules = (ROOT / "editors" / file).read_text("utf-8")
            self.assertEqual([word for word in words if not re.search(rf"\b{word}\b", rules)], [])


if __name__ == "__main__":
    unittest.main()
