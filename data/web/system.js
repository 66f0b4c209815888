// The system calls of WASI (preview 1) that the program makes, on one folder of StoredFiles.
// A path is a key of one map, and a folder is an entry with no file.

const ERRNO = {ok: 0, access: 2, badDescriptor: 8, exists: 20, invalid: 28, missing: 44};
const KIND = {terminal: 2, folder: 3, file: 4};
const OPEN = {create: 1, exclusive: 4, truncate: 8};
const RIGHT = {seek: 1n << 2n, tell: 1n << 5n, write: 1n << 6n, all: (1n << 29n) - 1n};
const ROOT_DESCRIPTOR = 3;

class Exit {
  /** @param {number} status */
  constructor(status) {
    this.status = status;
  }
}

/** @typedef {{kind: number, file?: StoredFile, position: number}} Opened */

class System {
  /**
   * @param {string[]} words The command line.
   * @param {File[]} given
   * @param {(descriptor: number, bytes: Uint8Array) => void} print
   */
  constructor(words, given, print) {
    this.words = words.map(word => new TextEncoder().encode(word + "\0"));
    this.print = print;
    this.memory = new WebAssembly.Memory({initial: 0});
    /** @type {Map<string, StoredFile | undefined>} */
    this.entries = new Map(given.map(file => [file.name, new StoredFile(file)]));
    this.entries.set("", undefined);
    // Standard error is a terminal, so that the program draws its progress bar.
    /** @type {(Opened | undefined)[]} */
    this.opened = [KIND.terminal, KIND.terminal, KIND.terminal, KIND.folder]
        .map(kind => ({kind, position: 0}));
  }

  // The buffer is replaced whenever the memory grows.
  get view() {
    return new DataView(this.memory.buffer);
  }

  /** @param {number} address @param {number} size */
  bytes(address, size) {
    return new Uint8Array(this.memory.buffer, address, size);
  }

  /** @param {number} address @param {number} size */
  path(address, size) {
    const text = new TextDecoder("utf-8", {ignoreBOM: true}).decode(this.bytes(address, size));
    return text.split("/").filter(part => part != "" && part != ".").join("/");
  }

  // Stores a 32-bit result, and succeeds.
  /** @param {number} address @param {number} value */
  answer(address, value) {
    this.view.setUint32(address, value, true);
    return ERRNO.ok;
  }

  /** @param {number} address @param {number} kind @param {StoredFile} [file] */
  answerStatus(address, kind, file) {
    this.bytes(address, 64).fill(0);
    this.view.setBigUint64(address + 8, BigInt(file?.inode ?? 0), true);
    this.view.setUint8(address + 16, kind);
    this.view.setBigUint64(address + 32, BigInt(file?.size ?? 0), true);
    return ERRNO.ok;
  }

  /** @param {Opened} opened */
  add(opened) {
    const free = this.opened.indexOf(undefined);
    const descriptor = free >= 0 ? free : this.opened.length;
    this.opened[descriptor] = opened;
    return descriptor;
  }

  /**
   * Reads or writes a list of buffers: at an offset, or else from the file's own position.
   * @param {"read" | "write"} way @param {number} descriptor @param {number} list
   * @param {number} count @param {bigint | undefined} offset @param {number} result
   */
  transfer(way, descriptor, list, count, offset, result) {
    const opened = this.opened[descriptor];
    if (!opened || (way == "write" && opened.file?.given)) return ERRNO.badDescriptor;
    const start = Number(offset ?? opened.position);
    const fields = new Uint32Array(this.memory.buffer, list, 2 * count);
    let moved = 0;
    for (let i = 0; i < count; i++) {
      const bytes = this.bytes(fields[2 * i], fields[2 * i + 1]);
      if (opened.file) {
        moved += opened.file[way](bytes, start + moved);
      } else if (way == "write") {
        this.print(descriptor, bytes);
        moved += bytes.length;
      }
    }
    if (offset === undefined) opened.position += moved;
    return this.answer(result, moved);
  }

  /** @param {string} path @param {number} flags @param {bigint} rights @param {number} result */
  open(path, flags, rights, result) {
    const exists = this.entries.has(path);
    if (exists && flags & OPEN.exclusive) return ERRNO.exists;
    if (!exists && !(flags & OPEN.create)) return ERRNO.missing;
    if (!exists) this.entries.set(path, new StoredFile());
    const file = this.entries.get(path);
    if (file?.given && rights & RIGHT.write) return ERRNO.access;
    if (flags & OPEN.truncate) file?.resize(0);
    return this.answer(result, this.add({kind: file ? KIND.file : KIND.folder, file, position: 0}));
  }

  /** @returns {Record<string, (...values: any[]) => number>} */
  processCalls() {
    return {
      args_sizes_get: (count, size) => this.answer(count, this.words.length) ||
          this.answer(size, this.words.reduce((sum, word) => sum + word.length, 0)),
      args_get: (list, address) => {
        for (const [i, word] of this.words.entries()) {
          this.answer(list + 4 * i, address);
          this.bytes(address, word.length).set(word);
          address += word.length;
        }
        return ERRNO.ok;
      },
      environ_sizes_get: (count, size) => this.answer(count, 0) || this.answer(size, 0),
      environ_get: () => ERRNO.ok,
      clock_time_get: (_clock, _precision, result) => {
        const now_ms = performance.timeOrigin + performance.now();
        this.view.setBigUint64(result, BigInt(Math.round(1e6 * now_ms)), true);
        return ERRNO.ok;
      },
      proc_exit: status => {
        throw new Exit(status);
      },
    };
  }

  // Each takes an open file first.
  /** @returns {Record<string, (opened: Opened, ...values: any[]) => number>} */
  openFileCalls() {
    return {
      fd_filestat_get: ({kind, file}, result) => this.answerStatus(result, kind, file),
      fd_filestat_set_size: ({file}, size) => {
        file?.resize(Number(size));
        return ERRNO.ok;
      },
      fd_fdstat_get: ({kind}, result) => {
        const lacking = kind == KIND.terminal ? RIGHT.seek | RIGHT.tell : 0n;
        this.view.setBigUint64(result, BigInt(kind), true);
        this.view.setBigUint64(result + 8, RIGHT.all & ~lacking, true);
        this.view.setBigUint64(result + 16, RIGHT.all, true);
        return ERRNO.ok;
      },
      fd_seek: (opened, offset, whence, result) => {
        const position = [0, opened.position, opened.file?.size ?? 0][whence] + Number(offset);
        if (!(position >= 0)) return ERRNO.invalid;
        opened.position = position;
        this.view.setBigUint64(result, BigInt(position), true);
        return ERRNO.ok;
      },
      fd_tell: ({position}, result) => {
        this.view.setBigUint64(result, BigInt(position), true);
        return ERRNO.ok;
      },
    };
  }

  /** @returns {Record<string, (...values: any[]) => number>} */
  descriptorCalls() {
    return {
      fd_prestat_get: (descriptor, result) => descriptor != ROOT_DESCRIPTOR ?
          ERRNO.badDescriptor : this.answer(result, 0) || this.answer(result + 4, "/".length),
      fd_prestat_dir_name: (_descriptor, address) => {
        this.view.setUint8(address, "/".charCodeAt(0));
        return ERRNO.ok;
      },
      fd_read: (from, list, count, result) => this.transfer("read", from, list, count, undefined, result),
      fd_write: (to, list, count, result) => this.transfer("write", to, list, count, undefined, result),
      fd_pread: (from, list, count, at, result) => this.transfer("read", from, list, count, at, result),
      fd_pwrite: (to, list, count, at, result) => this.transfer("write", to, list, count, at, result),
      fd_close: descriptor => {
        if (!this.opened[descriptor]) return ERRNO.badDescriptor;
        this.opened[descriptor] = undefined;
        return ERRNO.ok;
      },
    };
  }

  /** @returns {Record<string, (...values: any[]) => number>} */
  pathCalls() {
    return {
      path_open: (_root, _links, address, size, flags, rights, _inherited, _mode, result) =>
          this.open(this.path(address, size), flags, rights, result),
      path_filestat_get: (_root, _links, address, size, result) => {
        const path = this.path(address, size);
        const file = this.entries.get(path);
        return this.entries.has(path) ?
            this.answerStatus(result, file ? KIND.file : KIND.folder, file) : ERRNO.missing;
      },
      path_create_directory: (_root, address, size) => {
        if (this.entries.has(this.path(address, size))) return ERRNO.exists;
        this.entries.set(this.path(address, size), undefined);
        return ERRNO.ok;
      },
      path_unlink_file: (_root, address, size) =>
          this.entries.delete(this.path(address, size)) ? ERRNO.ok : ERRNO.missing,
      path_rename: (_root, from, fromSize, _sameRoot, to, toSize) => {
        const file = this.entries.get(this.path(from, fromSize));
        if (!file) return ERRNO.missing;
        this.entries.delete(this.path(from, fromSize));
        this.entries.set(this.path(to, toSize), file);
        return ERRNO.ok;
      },
    };
  }

  // The libraries name further calls that the program never makes. They answer "not supported".
  calls() {
    const unsupported = 58;
    const calls = {...this.processCalls(), ...this.descriptorCalls(), ...this.pathCalls()};
    for (const [name, call] of Object.entries(this.openFileCalls())) {
      calls[name] = (descriptor, ...values) => {
        const opened = this.opened[descriptor];
        return opened ? call(opened, ...values) : ERRNO.badDescriptor;
      };
    }
    return new Proxy(calls, {get: (known, name) => known[String(name)] ?? (() => unsupported)});
  }
}
