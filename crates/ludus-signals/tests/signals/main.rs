//! Tests of the lexer and the weighing, through the crate's public functions.
#![cfg(test)]

mod copying;
mod lexing;
mod oracle;
mod samples;
mod weighing;
