#!/usr/bin/env node
import { dispatch } from './dispatch.js';
import { EXIT } from './failure.js';
import { runProgram } from './program.js';

await runProgram(dispatch, ({ kind }) => EXIT[kind].code);
