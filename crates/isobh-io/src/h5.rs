//! The few HDF5 operations that the writers need, in the forms that the evolution codes read.
#![allow(
    unsafe_code,
    reason = "the hdf5 crate has neither strings of run-time length nor direct chunk writes"
)]

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use hdf5::dataset::{AllocTime, FillTime};
use hdf5::types::{TypeDescriptor, VarLenAscii, VarLenUnicode};
use hdf5::{Container, Dataset, Datatype, Group, H5Type, Location, Result, h5check, sync::sync};
use hdf5_sys::{h5a, h5d, h5i, h5p::H5P_DEFAULT, h5s::H5S_ALL, h5t};

/// Turns x, y, z into HDF5's order.
pub fn slowest_first<T>([x, y, z]: [T; 3]) -> [T; 3] {
    [z, y, x]
}

/// Opens and creates files without HDF5's own lock.
///
/// That lock fails where a file system has no `flock`, and on the files of a running simulation.
/// Ours need none, since no other program sees them until they are whole.
pub fn files() -> hdf5::FileBuilder {
    /// Before 1.10.7 there is no such setting, and this method stands in for the crate's own.
    #[allow(dead_code, reason = "newer libraries have the method")]
    trait Old {
        fn file_locking(&mut self, _: bool) -> &mut Self {
            self
        }
    }
    impl Old for hdf5::plist::file_access::FileAccessBuilder {}

    let mut builder = hdf5::File::with_options();
    builder.fapl().file_locking(false);
    builder
}

/// Creates a group. Without time stamps, equal runs give equal files.
pub fn group(parent: &Group, name: &str) -> Result<Group> {
    parent
        .create_group_builder()
        .obj_track_times(false)
        .create(name)
}

/// Writes a scalar attribute.
pub fn scalar<T: H5Type>(location: &Location, name: &str, value: T) -> Result<()> {
    location.new_attr::<T>().create(name)?.write_scalar(&value)
}

/// Writes a one-dimensional attribute.
pub fn array<T: H5Type>(location: &Location, name: &str, values: &[T]) -> Result<()> {
    let builder = location.new_attr_builder();
    builder.with_data(values).create(name).map(drop)
}

/// Writes a scalar attribute of fixed length that ends in a NUL.
pub fn string(location: &Location, name: &str, text: &str) -> Result<()> {
    unterminated_string(location, name, &format!("{text}\0"))
}

/// Writes a scalar attribute that is exactly as long as `text`, as Chombo does.
pub(crate) fn unterminated_string(location: &Location, name: &str, text: &str) -> Result<()> {
    let builder = location
        .new_attr_builder()
        .empty_as(&string_type(text.len())?);
    write_bytes(&*builder.create(name)?, text.as_bytes())
}

/// Writes a one-dimensional attribute of strings of one length that end in a NUL.
pub(crate) fn strings(location: &Location, name: &str, texts: &[&str]) -> Result<()> {
    let size = texts.iter().map(|text| text.len()).max().unwrap_or(0) + 1;
    let mut bytes = vec![0; size * texts.len()];
    for (slot, text) in bytes.chunks_mut(size).zip(texts) {
        slot[..text.len()].copy_from_slice(text.as_bytes());
    }
    let builder = location.new_attr_builder().empty_as(&string_type(size)?);
    write_bytes(&*builder.shape(texts.len()).create(name)?, &bytes)
}

/// Writes a string as a scalar dataset, which unlike an attribute may exceed 64 KiB.
pub fn text(group: &Group, name: &str, text: &str) -> Result<()> {
    let terminated = format!("{text}\0");
    let builder = group.new_dataset_builder().obj_track_times(false);
    let dataset = builder
        .empty_as(&string_type(terminated.len())?)
        .create(name)?;
    write_bytes(&dataset, terminated.as_bytes())
}

/// Reads a scalar attribute or dataset that holds a string.
pub(crate) fn read_string(container: &Container) -> Result<String> {
    /// Far more than any parameter file, and little enough to allocate for a damaged one.
    const LONGEST: usize = 64 << 20;
    let datatype = container.dtype()?;
    match datatype.to_descriptor() {
        Ok(TypeDescriptor::VarLenAscii) => {
            let text: VarLenAscii = container.read_scalar()?;
            return Ok(String::from_utf8_lossy(text.as_bytes()).into_owned());
        }
        Ok(TypeDescriptor::VarLenUnicode) => {
            let text: VarLenUnicode = container.read_scalar()?;
            return Ok(String::from_utf8_lossy(text.as_bytes()).into_owned());
        }
        _ => {}
    }
    // SAFETY: `datatype` keeps its identifier valid.
    let is_fixed_string = sync(|| unsafe {
        h5t::H5Tget_class(datatype.id()) == h5t::H5T_STRING
            && h5t::H5Tis_variable_str(datatype.id()) == 0
    });
    if !is_fixed_string || container.size() != 1 || datatype.size() > LONGEST {
        return Err("expected one string".into());
    }
    let mut bytes = vec![0_u8; datatype.size()];
    let (id, buffer) = (container.id(), bytes.as_mut_ptr().cast());
    sync(|| {
        // SAFETY: the buffer holds the container's one element, in the container's own type.
        h5check(unsafe {
            if container.id_type() == h5i::H5I_ATTR {
                h5a::H5Aread(id, datatype.id(), buffer)
            } else {
                h5d::H5Dread(id, datatype.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer)
            }
        })
    })?;
    let text = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    Ok(String::from_utf8_lossy(text).into_owned())
}

fn string_type(size: usize) -> Result<Datatype> {
    // SAFETY: the copy is a new identifier, of which `Datatype` becomes the only owner.
    sync(|| unsafe {
        let datatype: Datatype = hdf5::from_id(h5check(h5t::H5Tcopy(*hdf5::globals::H5T_C_S1))?)?;
        h5check(h5t::H5Tset_size(datatype.id(), size))?;
        Ok(datatype)
    })
}

fn write_bytes(container: &Container, bytes: &[u8]) -> Result<()> {
    let datatype = container.dtype()?;
    assert_eq!(bytes.len(), container.size() * datatype.size());
    let (id, buffer) = (container.id(), bytes.as_ptr().cast());
    sync(|| {
        // SAFETY: the buffer has the container's size, and a string type holds no pointers.
        h5check(unsafe {
            if container.id_type() == h5i::H5I_ATTR {
                h5a::H5Awrite(id, datatype.id(), buffer)
            } else {
                h5d::H5Dwrite(id, datatype.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer)
            }
        })
    })
    .map(drop)
}

fn doubles(group: &Group, shape: &[usize]) -> hdf5::DatasetBuilderEmptyShape {
    group
        .new_dataset::<f64>()
        .obj_track_times(false)
        .shape(shape)
}

/// Creates an f64 dataset that reads as zeros and takes no space. `shape` is slowest axis first.
pub fn zeros(group: &Group, name: &str, shape: &[usize]) -> Result<Dataset> {
    doubles(group, shape).fill_value(0.0_f64).create(name)
}

/// Creates an f64 dataset, and returns the offset in the file at which its values belong.
///
/// libhdf5 serialises its calls, so threads write the values themselves, once it has closed
/// the file.
pub(crate) fn contiguous(group: &Group, name: &str, shape: &[usize]) -> Result<(Dataset, u64)> {
    let dataset = doubles(group, shape)
        .alloc_time(Some(AllocTime::Early))
        .fill_time(FillTime::Never)
        .create(name)?;
    let offset = dataset.offset().ok_or("the dataset was given no storage")?;
    Ok((dataset, offset))
}

/// Creates an f64 dataset for a [`ChunkWriter`] of the same `level`. Chunks that are never
/// written read as `fill`.
pub fn chunked(
    group: &Group,
    name: &str,
    shape: &[usize],
    chunk: &[usize],
    fill: f64,
    level: u8,
) -> Result<Dataset> {
    let builder = doubles(group, shape).chunk(chunk).fill_value(fill);
    match level {
        0 => builder.create(name),
        _ => builder.shuffle().deflate(level.min(9)).create(name),
    }
}

/// Compresses chunks on the calling thread, outside libhdf5's lock.
pub(crate) struct ChunkWriter {
    encoder: Option<ZlibEncoder<Vec<u8>>>,
    shuffled: Vec<u8>,
    encoded: Vec<u8>,
}

impl ChunkWriter {
    /// A writer for the gzip `level`; 0 stores the values as they are.
    pub fn new(level: u8) -> Self {
        let compression = Compression::new(level.min(9).into());
        Self {
            encoder: (level > 0).then(|| ZlibEncoder::new(Vec::new(), compression)),
            shuffled: Vec::new(),
            encoded: Vec::new(),
        }
    }

    /// Writes the chunk whose first element is at `start`. `values` fill it whole, even where
    /// it reaches past the dataset.
    pub fn write(&mut self, dataset: &Dataset, start: &[usize], values: &[f64]) -> Result<()> {
        self.encode(values)?;
        self.repeat(dataset, start)
    }

    /// Writes the values of the last [`ChunkWriter::write`] again, without compressing them anew.
    pub fn repeat(&self, dataset: &Dataset, start: &[usize]) -> Result<()> {
        assert_eq!(start.len(), dataset.ndim());
        let start: Vec<u64> = start.iter().map(|&index| index as u64).collect();
        let (size, buffer) = (self.encoded.len(), self.encoded.as_ptr().cast());
        sync(|| {
            // SAFETY: `start` has one entry for each axis, and the buffer holds `size` bytes.
            h5check(unsafe {
                h5d::H5Dwrite_chunk(dataset.id(), H5P_DEFAULT, 0, start.as_ptr(), size, buffer)
            })
        })
        .map(drop)
    }

    fn encode(&mut self, values: &[f64]) -> Result<()> {
        self.encoded.clear();
        let Some(encoder) = &mut self.encoder else {
            self.encoded.extend_from_slice(bytemuck::cast_slice(values));
            return Ok(());
        };
        // HDF5's shuffle filter: the first bytes of all values, then the second bytes, and so on.
        self.shuffled.clear();
        for byte in 0..size_of::<f64>() {
            let plane = values.iter().map(|value| value.to_ne_bytes()[byte]);
            self.shuffled.extend(plane);
        }
        self.encoded = encoder
            .write_all(&self.shuffled)
            .and_then(|()| encoder.reset(std::mem::take(&mut self.encoded)))
            .map_err(|error| error.to_string())?;
        Ok(())
    }
}
