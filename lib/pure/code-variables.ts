// Variables by which a system, a shell or a runtime loads code. Whoever could set one could run anything on the host.
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join('|')})$`);

/** Plain names, since every `run` would pay milliseconds to compile them as a pattern. */
const NAMES = [
  // Where programs and their start-up files are found.
  'PATH PATHEXT COMSPEC SHELL HOME USERPROFILE APPDATA SYSTEMROOT XDG_CONFIG_HOME XDG_CONFIG_DIRS XDG_DATA_HOME',
  'XDG_DATA_DIRS',
  // The dynamic linker, the C library, and libraries that load plug-ins.
  'LD_PRELOAD LD_AUDIT LD_LIBRARY_PATH LD_ORIGIN_PATH LD_DEBUG_OUTPUT LD_PROFILE_OUTPUT LIBPATH GCONV_PATH',
  'GLIBC_TUNABLES OPENSSL_CONF OPENSSL_CONF_INCLUDE OPENSSL_ENGINES OPENSSL_MODULES KRB5_CONFIG GSS_MECH_CONFIG',
  'SASL_PATH LIBMYSQL_PLUGINS LIBMYSQL_PLUGIN_DIR ODBCINI ODBCSYSINI ODBCINSTINI GTK_MODULES GTK_PATH',
  'GIO_EXTRA_MODULES GIO_MODULE_DIR QT_PLUGIN_PATH GST_PLUGIN_PATH',
  // Shells.
  'BASH_ENV BASH_LOADABLES_PATH BASHOPTS SHELLOPTS PS0 PS1 PS2 PS3 PS4 PROMPT_COMMAND IFS CDPATH ZDOTDIR FPATH',
  'PSMODULEPATH FISH_FUNCTION_PATH FISH_USER_PATHS',
  // Runtimes.
  'NODE_PATH NODE_REPL_EXTERNAL_MODULE NODE_COMPILE_CACHE BUN_OPTIONS DENO_DIR ESBUILD_BINARY_PATH TS_NODE_COMPILER',
  'TS_NODE_PROJECT TS_NODE_TRANSPILER YARN_YARN_PATH YARN_RC_FILENAME YARN_PLUGINS COREPACK_HOME',
  'COREPACK_NPM_REGISTRY PYTHONPATH PYTHONHOME PYTHONSTARTUP PYTHONUSERBASE PYTHONINSPECT PYTHONPLATLIBDIR',
  'PYTHONPYCACHEPREFIX PYTHONEXECUTABLE PYTEST_PLUGINS PYTEST_ADDOPTS PIP_CONFIG_FILE UV_CONFIG_FILE UV_PYTHON',
  'GUNICORN_CMD_ARGS RUBYLIB RUBYPATH GEM_HOME GEM_PATH BUNDLE_GEMFILE BUNDLE_PATH BUNDLE_APP_CONFIG RUBYGEMS_GEMDEPS',
  'PERLLIB PERL5LIB PERL5OPT PERL5DB CLASSPATH JAVA_HOME JRE_HOME LOADER_PATH LOADER_MAIN PHPRC PHP_INI_SCAN_DIR',
  'LUA_INIT LUA_PATH LUA_CPATH TCLLIBPATH DOTNET_STARTUP_HOOKS DOTNET_ADDITIONAL_DEPS DOTNET_SHARED_STORE',
  'ASPNETCORE_HOSTINGSTARTUPASSEMBLIES ERL_FLAGS ERL_AFLAGS ERL_ZFLAGS ERL_LIBS ELIXIR_ERL_OPTIONS R_PROFILE',
  'R_PROFILE_USER R_PROFILE_SITE R_ENVIRON R_ENVIRON_USER R_ENVIRON_SITE R_LIBS R_LIBS_USER R_LIBS_SITE',
  'JULIA_LOAD_PATH JULIA_DEPOT_PATH GOFLAGS GOROOT RUSTC RUSTC_WRAPPER RUSTC_WORKSPACE_WRAPPER CARGO_HOME',
  // Commands that common tools run, and files of settings that can name one.
  'GIT_SSH GIT_SSH_COMMAND GIT_ASKPASS GIT_EXEC_PATH GIT_EXTERNAL_DIFF GIT_PROXY_COMMAND GIT_EDITOR',
  'GIT_SEQUENCE_EDITOR GIT_PAGER GIT_TEMPLATE_DIR GIT_DIR GIT_CONFIG SSH_ASKPASS SUDO_ASKPASS EDITOR VISUAL PAGER',
  'MANPAGER LESSOPEN LESSCLOSE MAKEFLAGS MAKEFILES TAR_OPTIONS AWS_CONFIG_FILE AWS_SHARED_CREDENTIALS_FILE KUBECONFIG',
  'DOCKER_CONFIG TF_CLI_CONFIG_FILE KEYWARD_MASTER_KEY_COMMAND',
];
const ALWAYS = new Set(NAMES.join(' ').split(' '));

/** Few go by a prefix, since LD_SDK_KEY and GIT_TOKEN are ordinary secrets. */
const PREFIXES = [
  ...'DYLD_ BASH_FUNC_ BUN_INSPECT LUA_INIT_ LUA_PATH_ LUA_CPATH_ GIT_CONFIG_ CARGO_TARGET_'.split(' '),
  ...'DOTNET_ROOT DOTNET_PROFILER COR_PROFILER CORECLR_PROFILER'.split(' '),
];

const NODE_FLAGS = [
  '(max|min|initial)-[a-z-]*size(-percentage)?|stack-size|stack-trace-limit|v8-pool-size|expose-gc|optimize-for-size',
  '(max|initial)_(old|semi)_space_size|expose_gc|optimize_for_size',
  'enable-source-maps|trace-(warnings|deprecation|uncaught|exit|gc)|(no|throw|pending)-deprecation|no-warnings',
  'disable-warning|unhandled-rejections|abort-on-uncaught-exception|disable-proto|frozen-intrinsics|jitless',
  'dns-result-order|(no-)?network-family-autoselection(-attempt-timeout)?|tls-(min|max)-v1\\.\\d',
  'use-(openssl|system|bundled)-ca|openssl-legacy-provider|preserve-symlinks|no-experimental-[a-z-]+',
  'experimental-(vm-modules|specifier-resolution|strip-types|transform-types|require-module|sqlite|fetch|websocket)',
];
const NODE_FLAG = anyOf('\\d+', `--(${NODE_FLAGS.join('|')})(=[\\w-]*)?`);
const JAVA_FLAG = anyOf(
  '-server|-ea|-X(m[xsn]|ss)\\d+[kmgKMG]?',
  '-XX:[+-](Use\\w+|(Exit|Crash|HeapDump)OnOutOfMemoryError|AlwaysPreTouch|TieredCompilation|ZGenerational)',
  '-XX:\\w*(Size|Percentage|Count|Millis|Threads|Ratio|RAM|Level)=[\\d.]+[kmgKMG]?',
  '-D(file\\.encoding|user\\.(timezone|language|country)|spring\\.profiles\\.active|server\\.port)=[\\w,+/-]*',
  '-Djava\\.(awt\\.headless|net\\.preferIPv[46]\\w+)=\\w*',
);

const each = (names: string, harmless: RegExp): [string, RegExp][] => names.split(' ').map((name) => [name, harmless]);

/** These have ordinary uses too. Each word of the value must be one that is known to load nothing. */
const UNLESS_ALL_WORDS = new Map([
  ...each('NODE_OPTIONS NPM_CONFIG_NODE_OPTIONS', NODE_FLAG),
  ...each(
    'JAVA_OPTIONS JAVA_TOOL_OPTIONS _JAVA_OPTIONS JDK_JAVA_OPTIONS IBM_JAVA_OPTIONS OPENJ9_JAVA_OPTIONS',
    JAVA_FLAG,
  ),
  ...each('JAVA_OPTS JVM_OPTS JRUBY_OPTS MAVEN_OPTS GRADLE_OPTS SBT_OPTS CATALINA_OPTS', JAVA_FLAG),
  ['RUBYOPT', /^(?:-w|-W[012]?|-W:[a-z-]+|--[yz]?jit|--(?:enable|disable)[=-][a-z_-]+)$/],
  // A shell reads ENV as the path of a start-up file, and many programs as the name of their environment.
  ['ENV', /^[\w-]+$/],
  // A warning's class with a dot in it is imported.
  ['PYTHONWARNINGS', /^[\w:,]+$/],
  ['PYTHONBREAKPOINT', /^0$/],
  ['BROWSER', /^(?:none|false)$/],
]);
const NPM_SETTING =
  /^P?NPM_CONFIG_(?!(PRODUCTION|LOGLEVEL|FUND|AUDIT|COLOR|PROGRESS|UPDATE[-_]NOTIFIER|_?(AUTH)?TOKEN|_AUTH)$)/;

/** In any letter case, as Windows and npm read names. */
export function loadsCode(given: string, value: string): boolean {
  const name = given.toUpperCase();
  if (ALWAYS.has(name) || PREFIXES.some((prefix) => name.startsWith(prefix))) return true;
  const harmless = UNLESS_ALL_WORDS.get(name) ?? (name.includes('NPM_') && NPM_SETTING.test(name) ? /^$/ : undefined);
  return harmless !== undefined && value.split(/\s+/).some((word) => word && !harmless.test(word));
}

/** `allowing` says how these names are let through. */
export function refuseCode(names: string[], allowing: (list: string) => string): void {
  if (names.length === 0) return;
  throw new KeywardError(
    'invalid_input',
    `With ${someNames(names)}, whoever can write these secrets could run their own code on this machine. Rename or delete ${names.length > 1 ? 'them' : 'it'}, or ${allowing(names.slice(0, 20).join(','))}.`,
  );
}
