// The first message brings the page's own wasm module. Every later one is a job for `web/src/solver/worker.rs`.

type Glue = { default(options: { module_or_path: WebAssembly.Module }): Promise<unknown>; work(job: unknown): void };

async function load({ glue, module }: { glue: string; module: WebAssembly.Module }): Promise<Glue> {
  const loaded: Glue = await import(glue);
  await loaded.default({ module_or_path: module });
  return loaded;
}

let ready: Promise<Glue> | undefined;

self.onmessage = ({ data }: MessageEvent): void => {
  if (ready) {
    // A rejected promise would stay in the worker. A reported error reaches the page.
    ready.then((loaded) => loaded.work(data)).catch(reportError);
  } else {
    ready = load(data);
  }
};

export {};
