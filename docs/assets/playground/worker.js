// Runs the Python package off the main thread. It fetches the runtime once, and nothing after that.
const runtime = new URL("../../playground/runtime/", import.meta.url);

// Reads the files through, to show progress. Pyodide then finds them in the browser's cache.
async function download(sizes) {
  const total = Object.values(sizes).reduce((sum, size) => sum + size);
  let loaded = 0;
  const read = async (name) => {
    const response = await fetch(new URL(name, runtime));
    if (!response.ok) throw new Error(`${name}: HTTP ${response.status}`);
    const count = (chunk, stream) => {
      postMessage({ loaded: (loaded += chunk.length), total });
      stream.enqueue(chunk);
    };
    return [name, await new Response(response.body.pipeThrough(new TransformStream({ transform: count }))).arrayBuffer()];
  };
  return Object.fromEntries(await Promise.all(Object.keys(sizes).map(read)));
}

async function start(sizes) {
  const files = await download(sizes);
  const { loadPyodide } = await import(new URL("pyodide.mjs", runtime));
  const python = await loadPyodide({ indexURL: runtime.href });
  python.unpackArchive(files["packages.zip"], "zip");
  return python.runPython(`
import pathlib, pickle
from mt54x_ref.browser import Playground
Playground(pickle.loads(pathlib.Path("own_profiles.pickle").read_bytes()))
`);
}

let playground;
onmessage = async ({ data: { id, method, values } }) => {
  try {
    if (method === "start") playground = start(...values);
    const python = await playground;
    postMessage({ id, answer: JSON.parse(method === "start" ? python.choices() : python[method](...values)) });
  } catch (error) {
    postMessage({ id, error: String(error.message ?? error).trim().split("\n").pop() });
  }
};
