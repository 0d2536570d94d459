//! Lets the program prepare one statement while the server runs the one before.

use anyhow::Result;

/// Hands each item to `send`, while another thread makes the next.
pub fn each_made_ahead<T: Send>(
    items: impl Iterator<Item = T> + Send,
    send: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    std::thread::scope(|scope| {
        let (sender, made) = std::sync::mpsc::sync_channel(0);
        scope.spawn(move || {
            for item in items {
                if sender.send(item).is_err() {
                    break;
                }
            }
        });
        made.into_iter().try_for_each(send)
    })
}
