mod answers;
mod foreign;
mod memory;
mod project;
mod weeks;
