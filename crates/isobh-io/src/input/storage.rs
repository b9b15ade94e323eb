//! Reading part of a dataset by the fastest way that its layout allows.

use std::array::from_fn;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use hdf5::Dataset;
use hdf5::types::{FloatSize, TypeDescriptor};
use isobh_fields::GridBox;
use ndarray::{Array, Dimension, Ix3};

use super::ReadError;
use super::cache::ChunkCache;
use super::folder::open;

/// Reading this many unwanted values costs about as much as another system call.
const LARGEST_GAP: usize = 512;

/// The values of a flat array that are converted at once, unless it has chunks.
const FLAT_CHUNK: usize = 1 << 16;

/// Where the values of one variable on one box are.
#[derive(Clone, Debug)]
pub struct Storage {
    pub path: Arc<Path>,
    pub dataset: Arc<str>,
    /// The spacing of its numbers, relative to 1.
    pub epsilon: f64,
    /// The points that are stored, x fastest.
    pub(super) extent: GridBox,
    layout: Layout,
}

#[derive(Clone, Copy, Debug)]
enum Layout {
    /// Never written, so that every value is the fill value.
    Constant(f64),
    /// Native doubles from this byte on. All threads can read them at once, past the lock of
    /// the HDF5 library.
    Plain(u64),
    /// Chunks of this shape, each of which has to be decoded whole.
    Chunked([usize; 3]),
    /// From `start` on in a flat array of `length` values, which is decoded a `chunk` at a time.
    Flat {
        start: usize,
        length: usize,
        chunk: usize,
    },
    /// Anything else, which the library converts.
    Converted,
}

impl Storage {
    /// A three-dimensional `dataset`, with its first point at index 0.
    pub(super) fn volume(path: &Path, name: &str, dataset: &Dataset) -> hdf5::Result<Self> {
        let shape = dataset.shape();
        let &[planes, rows, columns] = shape.as_slice() else {
            return Err(format!("its shape {shape:?} is not that of a 3D box").into());
        };
        let mut storage = Self::locate(path, name, dataset)?;
        storage.extent = GridBox::new([0; 3], [columns, rows, planes]);
        Ok(storage)
    }

    /// A one-dimensional `dataset`, of which [`Storage::run`] gives the parts.
    pub(super) fn flat(path: &Path, name: &str, dataset: &Dataset) -> hdf5::Result<Self> {
        let mut storage = Self::locate(path, name, dataset)?;
        if let Layout::Converted = storage.layout {
            storage.layout = Layout::Flat {
                start: 0,
                length: dataset.size(),
                chunk: dataset.chunk().map_or(FLAT_CHUNK, |chunk| chunk[0]),
            };
        }
        Ok(storage)
    }

    /// Its values as those of `extent`. In a flat array they begin at `first`.
    pub(super) fn run(&self, first: usize, extent: GridBox) -> Self {
        let mut part = Self {
            extent,
            ..self.clone()
        };
        match &mut part.layout {
            Layout::Plain(offset) => {
                *offset = offset.saturating_add(first.saturating_mul(size_of::<f64>()) as u64);
            }
            Layout::Flat { start, .. } => *start = first,
            _ => {}
        }
        part
    }

    pub(super) fn constant(path: &Path, name: &str, value: f64, extent: GridBox) -> Self {
        Self {
            path: path.into(),
            dataset: name.into(),
            epsilon: f64::EPSILON,
            extent,
            layout: Layout::Constant(value),
        }
    }

    fn locate(path: &Path, name: &str, dataset: &Dataset) -> hdf5::Result<Self> {
        let datatype = dataset.dtype()?;
        let epsilon = match datatype.to_descriptor()? {
            TypeDescriptor::Float(FloatSize::U8) => f64::EPSILON,
            TypeDescriptor::Float(FloatSize::U4) => f32::EPSILON.into(),
            other => return Err(format!("it holds {other}; f32 and f64 can be read").into()),
        };
        let creation = dataset.dcpl()?;
        let is_in_file = creation.get_external()?.is_empty()
            && creation.get_layout()? != hdf5::dataset::Layout::Virtual;
        // Behind a link to another file, the offset is one in that file.
        let is_plain = is_in_file
            && dataset.filename() == path.to_string_lossy()
            && datatype == hdf5::Datatype::from_type::<f64>()?;
        let layout = match (dataset.chunk().as_deref(), dataset.offset()) {
            _ if is_in_file && dataset.storage_size() == 0 => {
                Layout::Constant(creation.get_fill_value_as()?.unwrap_or(0.0))
            }
            (Some(&[planes, rows, columns]), _) => Layout::Chunked([columns, rows, planes]),
            (_, Some(offset)) if is_plain => Layout::Plain(offset),
            _ => Layout::Converted,
        };
        Ok(Self {
            epsilon,
            layout,
            ..Self::constant(path, name, 0.0, GridBox::default())
        })
    }

    /// Whether it is known to be zero without reading it.
    pub fn is_zero(&self) -> bool {
        matches!(self.layout, Layout::Constant(0.0))
    }

    /// The number of values in a chunk; 0 if there are no chunks.
    pub(super) fn chunk_points(&self) -> usize {
        match self.layout {
            Layout::Chunked(shape) => shape.iter().product(),
            Layout::Flat { chunk, .. } => chunk,
            _ => 0,
        }
    }

    /// Passes the rows of `region`, which lies in its extent.
    pub(super) fn read(
        &self,
        region: GridBox,
        cache: &ChunkCache,
        visit: &mut dyn FnMut([i64; 3], &[f64]),
    ) -> Result<(), ReadError> {
        let extent = self.extent;
        match self.layout {
            Layout::Constant(value) => {
                let row = vec![value; region.shape[0]];
                region.rows().for_each(|start| visit(start, &row));
            }
            Layout::Plain(offset) => self
                .read_plain(offset, region, visit)
                .map_err(|error| ReadError::bad_dataset(&self.path, &self.dataset, error))?,
            Layout::Chunked(shape) => {
                for chunk in chunks(extent, shape, region) {
                    let values = cache.get(self, chunk.first, || self.convert(chunk))?;
                    if let Some(part) = chunk.meet(&region) {
                        visit_rows(&values, chunk, part, visit);
                    }
                }
            }
            Layout::Flat {
                start,
                length,
                chunk,
            } => {
                // The number of the last chunk and its values, which most rows share.
                let mut last = (usize::MAX, Arc::default());
                for [mut x, y, z] in region.rows() {
                    while x < region.end(0) {
                        let at = start + extent.position([x, y, z]);
                        let (number, skipped) = (at / chunk, at % chunk);
                        if last.0 != number {
                            let part = number * chunk..length.min((number + 1) * chunk);
                            let decode =
                                || self.through_library(|dataset| dataset.read_slice_1d(part));
                            last = (number, cache.get(self, [number as i64, 0, 0], decode)?);
                        }
                        let count = (chunk - skipped).min((region.end(0) - x) as usize);
                        visit([x, y, z], &last.1[skipped..][..count]);
                        x += count as i64;
                    }
                }
            }
            Layout::Converted => visit_rows(&self.convert(region)?, region, region, visit),
        }
        Ok(())
    }

    fn read_plain(
        &self,
        offset: u64,
        region: GridBox,
        visit: &mut dyn FnMut([i64; 3], &[f64]),
    ) -> std::io::Result<()> {
        let (file, extent) = (File::open(&self.path)?, self.extent);
        let ([columns, rows, _], pitch) = (region.shape, extent.shape[0]);
        let rows_at_once = if pitch - columns <= LARGEST_GAP {
            rows
        } else {
            1
        };
        let mut values = vec![0.0; (rows_at_once - 1) * pitch + columns];
        for [x, y, z] in region.rows().step_by(rows_at_once) {
            let skipped = extent.position([x, y, z]).saturating_mul(size_of::<f64>());
            let at = offset.saturating_add(skipped as u64);
            file.read_exact_at(bytemuck::cast_slice_mut(&mut values), at)?;
            for (y, row) in (y..).zip(values.chunks(pitch)) {
                visit([x, y, z], &row[..columns]);
            }
        }
        Ok(())
    }

    fn convert(&self, region: GridBox) -> Result<Vec<f64>, ReadError> {
        let [x, y, z] = region.within(&self.extent);
        self.through_library(|dataset| dataset.read_slice::<f64, _, Ix3>((z, y, x)))
    }

    fn through_library<D: Dimension>(
        &self,
        read: impl FnOnce(Dataset) -> hdf5::Result<Array<f64, D>>,
    ) -> Result<Vec<f64>, ReadError> {
        open(&self.path)?
            .dataset(&self.dataset)
            .and_then(read)
            .map(|array| array.into_raw_vec_and_offset().0)
            .map_err(|error| {
                let reason = format!("its values are damaged or need a missing filter ({error})");
                ReadError::bad_dataset(&self.path, &self.dataset, reason)
            })
    }
}

/// The chunks of a dataset that `region` touches.
fn chunks(extent: GridBox, shape: [usize; 3], region: GridBox) -> impl Iterator<Item = GridBox> {
    let number = |axis: usize, index: i64| (index - extent.first[axis]) / shape[axis] as i64;
    let touched = GridBox::from_ends(|axis| {
        (
            number(axis, region.first[axis]),
            number(axis, region.last(axis)),
        )
    });
    touched.indices().filter_map(move |chunk| {
        let first = from_fn(|axis| extent.first[axis] + chunk[axis] * shape[axis] as i64);
        GridBox::new(first, shape).meet(&extent)
    })
}

fn visit_rows(
    values: &[f64],
    held: GridBox,
    part: GridBox,
    visit: &mut dyn FnMut([i64; 3], &[f64]),
) {
    let columns = part.shape[0];
    for start in part.rows() {
        visit(start, &values[held.position(start)..][..columns]);
    }
}
