ardour { ["type"] = "dsp", name = "Constant", license = "MIT", author = "Zonal", description = "0.5 on the first channel" }

function dsp_ioconfig()
	return { { audio_in = 64, audio_out = 64 } }
end

function dsp_run(_, outputs, frames)
	for channel, output in ipairs(outputs) do
		ARDOUR.DSP.memset(output, channel == 1 and 0.5 or 0, frames)
	end
end
