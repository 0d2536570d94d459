mod damage;
mod openings;
mod writer;
