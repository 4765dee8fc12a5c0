import fc from 'fast-check'

fc.configureGlobal({ seed: Number(process.env.POINTSET_SEED ?? 1) })
