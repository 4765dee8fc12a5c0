/** Starts a browser on a page with no driver, and turns off its services that reach other hosts. */

import { spawn } from 'node:child_process'
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const CHROMIUM_FLAGS = [
  '--headless',
  '--no-sandbox', // The sandbox refuses to run as root, and the only page is our own.
  '--no-first-run',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-extensions',
  '--disable-gpu',
  '--disable-quic',
  '--disable-sync',
  '--js-flags=--expose-gc',
]

const FIREFOX_PREFERENCES = {
  // With no proxy and no name resolution, a service that is not listed here cannot connect either.
  'network.proxy.type': 0,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'app.update.disabledForTesting': true,
  'browser.aboutwelcome.enabled': false,
  'browser.newtab.preload': false,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.blockedURIs.enabled': false,
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'browser.topsites.contile.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.server': '',
  'toolkit.telemetry.unified': false,
  // A benchmark keeps the page busy for longer than Firefox allows a script.
  'dom.max_script_run_time': 0,
}

/** Debian keeps WebKit's browser off the path, in a folder that is named after the processor. */
function findMiniBrowser() {
  const path = readdirSync('/usr/lib')
    .map((folder) => join('/usr/lib', folder, 'webkit2gtk-4.1/MiniBrowser'))
    .find(existsSync)
  if (!path) throw new Error('Install webkit2gtk-driver, or set WEBKIT to the path of MiniBrowser.')
  return path
}

/** Each sets up an empty profile, and returns the command that uses it. */
const COMMANDS = {
  chromium: (profile) => [
    process.env.CHROMIUM ?? 'chromium',
    `--user-data-dir=${profile}`,
    ...CHROMIUM_FLAGS,
  ],
  firefox(profile) {
    const lines = Object.entries(FIREFOX_PREFERENCES).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
    )
    writeFileSync(join(profile, 'user.js'), lines.join(''))
    return [process.env.FIREFOX ?? 'firefox-esr', '--headless', '--no-remote', '--profile', profile]
  },
  // It has no headless mode, so it gets a display of its own.
  webkit: () => ['xvfb-run', '--auto-servernum', process.env.WEBKIT ?? findMiniBrowser()],
}

/** Starts a new process with a new profile. `ended` gives the reason once the browser has gone. */
export function openBrowser(browser, url) {
  const profile = mkdtempSync(join(tmpdir(), 'pointset-'))
  const [command, ...flags] = COMMANDS[browser](profile)
  // `xvfb-run` passes no signal on, so it gets a process group, which can be stopped as a whole.
  const isGroup = command === 'xvfb-run'
  const child = spawn(command, [...flags, url], {
    detached: isGroup,
    stdio: ['ignore', 'ignore', 'pipe'],
    env: {
      ...process.env,
      // Whatever a browser leaves in these is removed with the profile.
      HOME: profile,
      TMPDIR: profile,
      MOZ_CRASHREPORTER_DISABLE: '1',
      // Without this, Firefox ignores `services.settings.server`.
      MOZ_REMOTE_SETTINGS_DEVTOOLS: '1',
    },
  })
  let log = ''
  child.stderr.on('data', (text) => (log += text))
  child.on('error', (error) => (log += error.message))
  const ended = new Promise((resolve) => child.on('close', () => resolve(log)))
  return {
    ended,
    async close() {
      if (isGroup && child.exitCode === null) process.kill(-child.pid)
      else child.kill('SIGKILL')
      await ended
      rmSync(profile, { recursive: true, maxRetries: 5 })
    },
  }
}
