import { wrap } from "comlink";
import type { Session } from "../worker/session.js";

export const session = wrap<Session>(new Worker(new URL("../worker/main.ts", import.meta.url), { type: "module" }));
export const { explorer } = session;
