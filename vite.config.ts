import { defineConfig } from "vite";

export default defineConfig({
  root: "web",
  // Relative URLs let the site work from any sub-path.
  base: "./",
  logLevel: "warn",
  // @serialport/parser-byte-length is a Node stream.
  resolve: { alias: { stream: "readable-stream" } },
  optimizeDeps: { include: ["@serialport/parser-byte-length", "buffer/"] },
  // rp2040js has an eval in a Node-only branch that the page never takes.
  worker: { format: "es", rolldownOptions: { checks: { eval: false } } },
  build: { outDir: "../dist/web", emptyOutDir: true, target: "es2023" },
});
