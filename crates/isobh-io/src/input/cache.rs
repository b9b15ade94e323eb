//! Decoded chunks, shared by all threads, since neighbouring tiles need the same ones.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Level, ReadError, Storage, Values};

/// The values that the cache keeps at least: 192 MiB.
const LEAST_CAPACITY: usize = 24 << 20;
/// Carpet compresses each box as one chunk, and a tile with its halo touches up to twelve.
const CHUNKS_OF_A_TILE: usize = 12;

type Key = (Arc<Path>, Arc<str>, [i64; 3]);
type Chunk = Arc<OnceLock<Result<Arc<Vec<f64>>, ReadError>>>;

/// Drops the chunk that was used longest ago when it is full.
#[derive(Debug)]
pub(super) struct ChunkCache {
    capacity: usize,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    /// Each chunk, with the time of its last use.
    chunks: HashMap<Key, (Chunk, u64)>,
    /// The key and the size of the chunk that was last used at each time.
    uses: BTreeMap<u64, (Key, usize)>,
    clock: u64,
    size: usize,
}

impl ChunkCache {
    /// With room for what one tile needs, so that no chunk is decoded for every tile.
    pub fn for_levels(levels: &[Level]) -> Self {
        let components = levels.iter().flat_map(|level| &level.components);
        let largest: Option<usize> = components
            .map(|component| {
                let inputs = component.fields.values().flat_map(Values::inputs);
                inputs.map(Storage::chunk_points).sum()
            })
            .max();
        Self {
            capacity: LEAST_CAPACITY.max(CHUNKS_OF_A_TILE * largest.unwrap_or(0)),
            state: Mutex::default(),
        }
    }

    /// The chunk of `storage` that starts at `first`. One thread decodes it, and others wait.
    pub fn get(
        &self,
        storage: &Storage,
        first: [i64; 3],
        decode: impl FnOnce() -> Result<Vec<f64>, ReadError>,
    ) -> Result<Arc<Vec<f64>>, ReadError> {
        let key = (storage.path.clone(), storage.dataset.clone(), first);
        let chunk = {
            let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            state.touch(key, storage.chunk_points(), self.capacity)
        };
        chunk.get_or_init(|| decode().map(Arc::new)).clone()
    }
}

impl State {
    fn touch(&mut self, key: Key, size: usize, capacity: usize) -> Chunk {
        self.clock += 1;
        let (chunk, used) = self.chunks.entry(key.clone()).or_default();
        if self.uses.remove(used).is_none() {
            self.size += size;
        }
        *used = self.clock;
        let chunk = chunk.clone();
        self.uses.insert(self.clock, (key, size));
        while self.size > capacity
            && let Some((_, (oldest, size))) = self.uses.pop_first()
        {
            self.chunks.remove(&oldest);
            self.size -= size;
        }
        chunk
    }
}
