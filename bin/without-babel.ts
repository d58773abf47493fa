const BABEL_HOOK = /[\\/]@babel[\\/]register[\\/]lib[\\/]index\.c?js$/;

/**
 * Stops jscodeshift's worker from passing every module that it loads through Babel.
 * It spares not even node_modules, and the TypeScript compiler alone would take a minute.
 */
export function stopBabelHook(): void {
  for (const [file, loaded] of Object.entries(require.cache)) {
    if (BABEL_HOOK.test(file)) (loaded?.exports as { revert?: () => void } | undefined)?.revert?.();
  }
}
