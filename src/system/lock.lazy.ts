// Loaded for the first write, since it patches the file system module as it loads.
export { lock } from 'proper-lockfile'
