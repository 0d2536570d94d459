mod data;
mod reference;
mod well_known;
