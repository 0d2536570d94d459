mod bounds;
mod generation;
mod operations;
mod samples;
