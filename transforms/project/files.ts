export { findRoot } from './root';
export { listProjectFiles } from './file-walk';
export { matchPatterns } from './ignore-rules';
