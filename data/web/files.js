// The program's files, inside the worker. Those that were given stay on the user's disk and are read
// a block at a time, so an hour's capture takes little memory. What the program writes is in memory.

const BLOCK_BYTES = 1 << 20;
const CACHED_BLOCKS = 32;

// Temporary files hold a table's samples, and a MATLAB file's as text.
const MOST_WRITTEN_BYTES = 2e9;

// A failure whose message is meant for the user.
class Refusal extends Error {}

class StoredFile {
  static serialNumber = 0;
  static writtenBytes = 0;

  /** @param {File} [given] */
  constructor(given) {
    this.given = given;
    this.size = given?.size ?? 0;
    this.inode = ++StoredFile.serialNumber;
    /** @type {Map<number, Uint8Array>} */
    this.blocks = new Map();
  }

  /** @param {File} given @param {number} index */
  load(given, index) {
    if (this.blocks.size == CACHED_BLOCKS) this.blocks.delete(this.blocks.keys().next().value);
    const part = given.slice(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(part));
    } catch {
      throw new Refusal(`${given.name} is a folder, or has changed or moved since it was ` +
                        "chosen: remove it here, and choose the file again");
    }
  }

  static allocate() {
    StoredFile.writtenBytes += BLOCK_BYTES;
    if (StoredFile.writtenBytes > MOST_WRITTEN_BYTES) {
      throw new Refusal("these files unpack to more than the page has room for: give fewer or " +
                        "shorter ones, or use the program");
    }
    return new Uint8Array(BLOCK_BYTES);
  }

  // The bytes from an offset to the end of its block.
  /** @param {number} offset */
  from(offset) {
    const index = Math.floor(offset / BLOCK_BYTES);
    const block = this.blocks.get(index) ??
        (this.given ? this.load(this.given, index) : StoredFile.allocate());
    this.blocks.set(index, block);
    return block.subarray(offset % BLOCK_BYTES);
  }

  /** @param {Uint8Array} into @param {number} offset */
  read(into, offset) {
    const count = Math.max(0, Math.min(into.length, this.size - offset));
    for (let done = 0; done < count;) {
      const part = this.from(offset + done).subarray(0, count - done);
      into.set(part, done);
      done += part.length;
    }
    return count;
  }

  /** @param {Uint8Array} bytes @param {number} offset */
  write(bytes, offset) {
    for (let done = 0; done < bytes.length;) {
      const room = this.from(offset + done);
      room.set(bytes.subarray(done, done + room.length));
      done += room.length;
    }
    this.size = Math.max(this.size, offset + bytes.length);
    return bytes.length;
  }

  /** @param {number} size */
  resize(size) {
    if (size < this.size) this.write(new Uint8Array(this.size - size), size);
    this.size = size;
  }

  /** @param {string} name */
  toFile(name) {
    const bytes = new Uint8Array(this.size);
    this.read(bytes, 0);
    return new File([bytes], name);
  }
}
