//! Passes buffers from a second thread to this one, so that two stages of a conversion run at once.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::{mem, panic, thread};

/// How many full buffers may wait, which evens out the pace of the two threads.
const WAITING: usize = 32;
/// Bytes are passed on in pieces of about this size, which fits in the processor's cache.
const PIECE: usize = 1 << 18;

/// Runs `produce` on a new thread, with stack for values that nest `depth` levels deep, and `consume` on this one.
///
/// # Errors
/// If the thread cannot be started.
pub(crate) fn pipe<B: Default + Send, P: Send, C>(
    depth: usize,
    produce: impl FnOnce(Producer<B>) -> P + Send,
    consume: impl FnOnce(Consumer<B>) -> C,
) -> io::Result<(P, C)> {
    const STACK_PER_LEVEL: usize = 8 << 10;
    let ((send_full, full), (send_used, used)) = (mpsc::sync_channel(WAITING), mpsc::channel());
    thread::scope(|scope| {
        let producer = thread::Builder::new()
            .stack_size(depth.saturating_add(128).saturating_mul(STACK_PER_LEVEL))
            .spawn_scoped(scope, || produce(Producer { full: send_full, used }))?;
        let consumed = consume(Consumer { full, used: send_used });
        Ok((producer.join().unwrap_or_else(|cause| panic::resume_unwind(cause)), consumed))
    })
}

/// The end of a pipe that fills buffers.
pub(crate) struct Producer<B> {
    full: SyncSender<B>,
    used: Receiver<B>,
}

impl<B: Default> Producer<B> {
    /// Sends `buffer`, and leaves another in its place, which may have old contents. Returns `None` if the
    /// consumer has stopped.
    pub fn send(&self, buffer: &mut B) -> Option<()> {
        self.full.send(mem::take(buffer)).ok()?;
        *buffer = self.used.try_recv().unwrap_or_default();
        Some(())
    }
}

/// The end of a pipe that empties buffers.
pub(crate) struct Consumer<B> {
    full: Receiver<B>,
    used: Sender<B>,
}

impl<B> Consumer<B> {
    /// Replaces `buffer` with the next one. Returns `None` if the producer has stopped.
    pub fn receive(&self, buffer: &mut B) -> Option<()> {
        // A producer that has finished needs no more buffers.
        _ = self.used.send(mem::replace(buffer, self.full.recv().ok()?));
        Some(())
    }
}

/// Runs `encode` on a second thread, while this one hands its bytes to `out`. `depth` is as for [`pipe`].
pub(crate) fn write_piped(
    out: &mut dyn Write,
    depth: usize,
    encode: impl FnOnce(&mut PipeWriter) -> io::Result<()> + Send,
) -> io::Result<()> {
    let produce = |producer| {
        let mut writer = PipeWriter { piece: Vec::new(), producer: Some(producer) };
        encode(&mut writer).and_then(|()| writer.flush())
    };
    let consume = |consumer: Consumer<Vec<u8>>| {
        let mut piece = Vec::new();
        while consumer.receive(&mut piece).is_some() {
            out.write_all(&piece)?;
        }
        out.flush()
    };
    let (encoded, written) = pipe(depth, produce, consume)?;
    // If the output has failed, the encoder only knows that the pipe is closed.
    written.and(encoded)
}

/// What [`write_piped`] gives an encoder to write to. The default one keeps its bytes, until they are
/// [appended](Self::append) to another.
#[derive(Default)]
pub(crate) struct PipeWriter {
    piece: Vec<u8>,
    producer: Option<Producer<Vec<u8>>>,
}

impl PipeWriter {
    /// Takes the bytes of `other`, without copying them.
    pub fn append(&mut self, other: &mut Self) -> io::Result<()> {
        self.flush()?;
        mem::swap(&mut self.piece, &mut other.piece);
        self.flush()
    }
}

impl Write for PipeWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    // Encoders write a few bytes at a time, and mostly know how many when they are compiled.
    #[inline(always)]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.piece.extend_from_slice(bytes);
        if self.piece.len() < PIECE { Ok(()) } else { self.flush() }
    }

    #[cold]
    fn flush(&mut self) -> io::Result<()> {
        if let Some(producer) = self.producer.as_ref().filter(|_| !self.piece.is_empty()) {
            producer.send(&mut self.piece).ok_or(io::ErrorKind::BrokenPipe)?;
            self.piece.clear();
        }
        Ok(())
    }
}
