import "./buffer-global.js";
import { expose } from "comlink";
import { BoardLink } from "./board-link.js";

expose(new BoardLink());
