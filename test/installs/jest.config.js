import all from '../../jest.config.js';

export default { ...all, rootDir: '../..', roots: ['<rootDir>/test/installs'], testPathIgnorePatterns: [] };
