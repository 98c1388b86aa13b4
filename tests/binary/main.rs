//! The real binary, driven as users drive it.

mod account;
mod analyse;
mod commands;
mod common;
mod encode;
mod forms;
mod game;
mod limits;
mod matches;
mod outputs;
mod perft;
mod platform;
mod readme;
mod replay;
mod resume;
mod serve;
mod solve;
mod suite;
mod tables;
mod trace;
mod trace_sets;
mod tune;
mod uci;
mod untidy;
