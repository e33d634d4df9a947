"""Writes the licences of Slewlab and of all that is linked or embedded in one of its packages."""

import argparse
import importlib.util
import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parents[2]
NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|unlicense|^ofl|^ufl|-ofl|-mit-", re.IGNORECASE)
NOT_A_NOTICE = {".rs", ".toml", ".json", ".py", ".sh", ".yml", ".html", ".c", ".h"}
NOT_LINKED = {"tests", "test", "benches", "examples", "docs", ".github"}
# A phrase that identifies each licence's text. A crate that ships no text is given that of another crate.
TELLTALES = {
    "Apache-2.0": "TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION",
    "MIT": "Permission is hereby granted, free of charge",
    "BSD-2-Clause": "Redistribution and use in source and binary forms",
    "BSL-1.0": "Boost Software License - Version 1.0",
    "CC0-1.0": "CC0 1.0 Universal",
    "MPL-2.0": "Mozilla Public License Version 2.0",
    "Zlib": "Altered source versions must be plainly marked",
}
PREFACE = """Slewlab is under the MIT licence. This file lists what else is linked or embedded in it, and then gives
each licence's text once. The source of each Rust crate is published under its name and version.

The video encoder is OpenH264, built from its source. Cisco pays the H.264 patent fees only for its own binaries, and so
not for this one.
"""


@dataclass(frozen=True)
class Part:
    title: str
    texts: list[str]
    licence: str = ""
    """An SPDX expression, for a part that may have no text."""


def printed(*command: str) -> str:
    return subprocess.run(command, cwd=CHECKOUT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


def notices(folder: Path) -> list[str]:
    """The licence texts anywhere in a folder, since a crate may bundle another project's C code or fonts."""

    def is_notice(path: Path) -> bool:
        *folders, name = path.relative_to(folder).parts
        is_named_so = NOTICE.search(name) or path.suffix == ".txt" and "fonts" in folders
        return bool(is_named_so) and path.suffix not in NOT_A_NOTICE and not NOT_LINKED & set(folders)

    return [read(path) for path in sorted(folder.rglob("*")) if path.is_file() and is_notice(path)]


def crates(package: str, target: str) -> Iterator[Part]:
    options = ["--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}"]
    tree = printed("cargo", "tree", "--locked", "--package", package, "--target", target, *options)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = printed("cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", target)
    known: list[dict[str, Any]] = json.loads(metadata)["packages"]
    for crate in known:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            authors = ", ".join(author.split(" <")[0] for author in crate["authors"])
            about = [f"{crate['name']} {crate['version']}", crate["license"], authors, crate["repository"]]
            texts = notices(Path(crate["manifest_path"]).parent)
            yield Part("; ".join(filter(None, about)), texts, crate["license"] or "")


def toolchain(target: str) -> Iterator[Part]:
    yield Part("The Rust standard library; MIT OR Apache-2.0; The Rust Project Developers", [], "MIT OR Apache-2.0")
    zig = importlib.util.find_spec("ziglang")
    # Without Zig, the system's own C and C++ libraries are used.
    if zig and zig.origin:
        home = Path(zig.origin).parent
        yield Part("Zig's compiler runtime", [read(home / "LICENSE")])
        for library in ["libcxx", "libcxxabi", "libunwind"]:
            yield Part(f"LLVM's {library}", [read(home / "lib" / library / "LICENSE.TXT")])
        if "windows" in target:
            yield Part("The MinGW-w64 runtime", [read(home / "lib/libc/mingw/COPYING")])


def own() -> Iterator[Part]:
    yield Part("Slewlab", [read(CHECKOUT / "LICENSE")])
    yield Part("Its fonts and maps", [read(CHECKOUT / "assets/README.md"), *notices(CHECKOUT / "assets")])


def document(parts: list[Part]) -> str:
    # Texts that differ only in their spacing are one.
    texts = {" ".join(text.split()): text for part in parts for text in part.texts}
    numbers = {plain: number for number, plain in enumerate(texts, 1)}

    def where(part: Part) -> str:
        if part.texts:
            return "texts " + ", ".join(map(str, sorted({numbers[" ".join(text.split())] for text in part.texts})))
        for name in re.split(r"\s+OR\s+|/", part.licence.strip("()")):
            standard = [plain for plain in texts if name in TELLTALES and TELLTALES[name] in plain]
            if standard:
                return f"the terms of {name}, as in text {numbers[min(standard, key=len)]}, with its own authors' copyright"
        raise SystemExit(f"no licence text was found for {part.title}")

    index = [f"{part.title}\n    {where(part)}" for part in parts]
    bodies = [f"{'=' * 30} text {numbers[plain]} {'=' * 30}\n\n{text}\n" for plain, text in texts.items()]
    return "\n".join([PREFACE, *index, "", *bodies])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", choices=["slewlab", "slewlab-python"])
    parser.add_argument("target", help="the Rust target triple")
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    parts = [*own(), *toolchain(arguments.target), *crates(arguments.package, arguments.target)]
    arguments.output.write_text(document(parts), encoding="utf-8")


if __name__ == "__main__":
    main()
