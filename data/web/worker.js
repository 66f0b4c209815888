// Runs one command of the program, and posts its progress and then its outcome.

/** @param {WebAssembly.Module} program @param {string[]} words @param {File[]} given */
async function runCommand(program, words, given) {
  const printed = ["", "", ""];
  const decoders = printed.map(() => new TextDecoder());
  const system = new System(["pulselock", ...words], given, (descriptor, bytes) => {
    printed[descriptor] += decoders[descriptor].decode(bytes, {stream: true});
    const bar = /\r\[[# ]*\] *(\d+) %$/.exec(printed[descriptor]);
    if (bar) {
      printed[descriptor] = printed[descriptor].slice(0, bar.index);
      postMessage({percent: Number(bar[1])});
    }
  });
  // src/web/host.h describes these.
  const host = {
    duplicate: (/** @type {number} */ descriptor) => {
      const opened = system.opened[descriptor];
      return opened ? system.add(opened) : -1;
    },
    watch: (/** @type {number} */ isWatched) => postMessage({isWatched: isWatched != 0}),
  };
  const {exports} = await WebAssembly.instantiate(program, {wasi_snapshot_preview1: system.calls(), host});
  system.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  let status = 0;
  try {
    /** @type {Function} */ (exports._start)();
  } catch (cause) {
    if (!(cause instanceof Exit)) throw cause;
    status = cause.status;
  }
  const files = [...system.entries].flatMap(([path, file]) =>
      file && !file.given ? [file.toFile(path.slice(path.lastIndexOf("/") + 1))] : []);
  const notes = [...printed[2].matchAll(/pulselock: (.*)/g)].map(match => match[1]);
  return {status, output: printed[1], notes, files};
}

onmessage = async ({data}) => {
  try {
    postMessage({outcome: await runCommand(data.program, data.words, data.files)});
  } catch (cause) {
    postMessage({failure: cause instanceof Refusal ? cause.message :
        `the analysis stopped (${cause}), as when memory is short: close other tabs, or give a shorter capture`});
  }
};
