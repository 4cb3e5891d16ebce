#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { loadChunk } from './chunks.js';

loadChunk(fileURLToPath(new URL('chunks/command-line.cjs', import.meta.url)));
