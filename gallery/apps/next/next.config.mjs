// No look-up of upgrades, and no AGENTS.md.
export default { agentRules: false, experimental: { agentUpgrade: false } };
