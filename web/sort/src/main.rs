//! Sorts the functions of a WebAssembly program by their code, from standard input to standard output.
//! gzip looks back only 32 kB, so placing similar functions together makes the download several per cent smaller.

use std::convert::Infallible;
use std::error::Error;
use std::io::{self, Read, Write};

use wasm_encoder::reencode::{self, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{CodeSectionReader, FunctionSectionReader, Parser, Payload, TypeRef};

struct Sorter {
    /// The number of imported functions. They come first, and keep their indices.
    imported: u32,
    /// For each new index among the program's own functions, the old index.
    order: Vec<usize>,
    /// For each old index among the program's own functions, the new index.
    new_indices: Vec<u32>,
}

impl Sorter {
    fn of(program: &[u8]) -> wasmparser::Result<Self> {
        let (mut imported, mut bodies) = (0, Vec::new());
        for payload in Parser::new(0).parse_all(program) {
            match payload? {
                Payload::CodeSectionEntry(body) => bodies.push(body.as_bytes()),
                Payload::ImportSection(imports) => {
                    for import in imports.into_imports() {
                        imported += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                    }
                }
                _ => {}
            }
        }
        let mut order: Vec<_> = (0..bodies.len()).collect();
        order.sort_by_key(|old| bodies[*old]);
        let mut new_indices = vec![0; order.len()];
        for (new, old) in (0..).zip(&order) {
            new_indices[*old] = new;
        }
        Ok(Self { imported, order, new_indices })
    }
}

impl Reencode for Sorter {
    type Error = Infallible;

    fn function_index(&mut self, old: u32) -> Result<u32, reencode::Error> {
        Ok(old.checked_sub(self.imported).map_or(old, |own| self.imported + self.new_indices[own as usize]))
    }

    fn parse_function_section(
        &mut self,
        sorted: &mut FunctionSection,
        section: FunctionSectionReader,
    ) -> Result<(), reencode::Error> {
        let types = section.into_iter().collect::<Result<Vec<_>, _>>()?;
        for old in &self.order {
            sorted.function(types[*old]);
        }
        Ok(())
    }

    fn parse_code_section(
        &mut self,
        sorted: &mut CodeSection,
        section: CodeSectionReader,
    ) -> Result<(), reencode::Error> {
        let bodies = section.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.order.clone().into_iter().try_for_each(|old| self.parse_function_body(sorted, bodies[old].clone()))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut program = Vec::new();
    io::stdin().read_to_end(&mut program)?;
    let mut sorted = Module::new();
    Sorter::of(&program)?.parse_core_module(&mut sorted, Parser::new(0), &program)?;
    Ok(io::stdout().write_all(sorted.as_slice())?)
}
