//! Shaded pictures of bodies, drawn without a GPU or a display.

mod camera;
mod canvas;
mod caption;
mod colors;
mod figure;
mod layer;
mod screen;

pub use camera::{Camera, View};
pub use canvas::Canvas;
pub use colors::{SIDE_COLORS, default_color};
pub use figure::Figure;
pub use screen::Screen;
