//! What the terminal can show, and single keys from it.

use std::io::{self, IsTerminal};

pub use console::Term as Window;

use crate::report::Paint;
pub use keys::has_input;

const CTRL_C: char = '\x03';

/// The colours for a stream.
pub fn paint(stream: &Window) -> Paint {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    Paint::new(can_redraw(stream) && !is_set("NO_COLOR"))
}

/// Whether a stream obeys escape sequences. To ask a Windows console is to switch them on.
pub fn can_redraw(stream: &Window) -> bool {
    match cfg!(windows) {
        true => stream.features().colors_supported(),
        false => stream.is_term() && std::env::var_os("TERM").is_none_or(|term| term != "dumb"),
    }
}

/// The width of a stream's window, as it is now.
pub fn columns(stream: &Window) -> Option<usize> {
    stream.size_checked().map(|(_, columns)| columns.into())
}

/// Whether somebody is there to press a key.
pub fn is_attended() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// Shows a prompt and takes one character from the terminal, leaving what was typed after it. Arrows,
/// function keys and the like are passed over. A terminal that cannot be read gives Ctrl-C.
pub fn key(prompt: impl FnOnce()) -> char {
    keys::read(prompt).unwrap_or(CTRL_C)
}

/// The crates that read keys either take all that was typed ahead, or leave the end of a long sequence.
#[cfg(unix)]
mod keys {
    use std::io;
    use std::os::fd::AsFd;

    use nix::poll::{PollFd, PollFlags, poll};
    use nix::sys::termios::{LocalFlags, SetArg, SpecialCharacterIndices, tcgetattr, tcsetattr};

    use crate::toplevel::termination;

    const ESCAPE: u8 = 0x1b;
    /// The longest pause between the bytes of one key, in milliseconds.
    const PAUSE: u8 = 50;

    pub fn read(prompt: impl FnOnce()) -> Option<char> {
        let usual = tcgetattr(io::stdin()).ok()?;
        let mut raw = usual.clone();
        raw.local_flags -=
            LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG | LocalFlags::IEXTEN;
        raw.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
        tcsetattr(io::stdin(), SetArg::TCSANOW, &raw).ok()?;
        prompt();
        let key = character();
        tcsetattr(io::stdin(), SetArg::TCSANOW, &usual).ok()?;
        key
    }

    /// Waits a moment for standard input to have something to read, or its end.
    pub fn has_input() -> bool {
        let stdin = io::stdin();
        let ready = poll(&mut [PollFd::new(stdin.as_fd(), PollFlags::POLLIN)], PAUSE);
        !matches!(ready, Ok(0) | Err(nix::Error::EINTR))
    }

    fn character() -> Option<char> {
        while !termination::is_requested() {
            match has_input().then(byte) {
                Some(Some(ESCAPE)) => skip_sequence(|| has_input().then(byte)?),
                Some(byte) => return byte.map(char::from),
                None => {}
            }
        }
        None
    }

    fn byte() -> Option<u8> {
        let mut byte = [0];
        (nix::unistd::read(io::stdin(), &mut byte) == Ok(1)).then_some(byte[0])
    }

    /// Takes what follows an escape: one character, as with Alt, or a control sequence of ECMA-48.
    fn skip_sequence(next: impl FnMut() -> Option<u8>) {
        let mut bytes = std::iter::from_fn(next);
        if let Some(b'[' | b'O') = bytes.find(|&byte| byte != ESCAPE) {
            // The Linux console doubles the bracket, and rxvt may end with a dollar.
            bytes.find(|&byte| byte == b'$' || byte >= b'@' && byte != b'[');
        }
    }
}

#[cfg(not(unix))]
mod keys {
    use console::Key;

    /// There is no way to tell, so the read itself waits.
    pub fn has_input() -> bool {
        true
    }

    pub fn read(prompt: impl FnOnce()) -> Option<char> {
        let window = [super::Window::stderr(), super::Window::stdout()]
            .into_iter()
            .find(super::Window::is_term)?;
        prompt();
        loop {
            match window.read_key_raw().ok()? {
                Key::Char(character) => return Some(character),
                Key::Enter => return Some('\n'),
                Key::Tab => return Some('\t'),
                Key::CtrlC => return None,
                _ => {}
            }
        }
    }
}
