//! Tests of the lexer and the weighing, through the crate's public functions.
#![cfg(test)]

mod board;
mod clusters;
mod coordination;
mod copying;
mod file_kinds;
mod labels;
mod lexing;
mod oracle;
mod risks;
mod samples;
mod weighing;
